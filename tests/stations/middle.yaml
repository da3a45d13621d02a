# A fast through track on a double line, with a point in its middle that lacks clearance, and a road over one half.
#
#                                 TN
#  X1AD - 011 - 013 ---- 1A - 1 - 1B ---- 022 - Y1AD
#       X>            <Y1      \        X1>
#                               3A - 3T --|
#                             <M5  <M3
format: 1
name: Middle
line_speed: 160

tracks:
  X1AD: {ends: [011], length: 1300}
  011:  {ends: [X1AD, 013], length: 900}
  013:  {ends: [011, 1A], length: 60}
  1A:   {ends: [013, 1], length: 320, use: running}
  1B:   {ends: [1, 022], length: 320, use: running}
  3A:   {ends: [1, 3T], length: 100}
  3T:   {ends: [3A], length: 100}
  022:  {ends: [1B, Y1AD], length: 250}
  Y1AD: {ends: [022], length: 1300}

points:
  1: {tip: 1A, plus: 1B, minus: 3A, foul: [minus]}

signals:
  X:  {kind: entry, from: X1AD, to: 011}
  X1: {kind: exit, from: 1B, to: 022, shunt: true}
  Y1: {kind: exit, from: 1A, to: 013, shunt: true}
  M1: {kind: shunt, from: 013, to: 1A}
  M3: {kind: shunt, from: 3T, to: 3A}
  M5: {kind: shunt, from: 3A, to: 1}

lines:
  BLAX: {tracks: [X1AD], block: BLA, normal: in}
  BLAY: {tracks: [Y1AD], block: BLA, normal: out}

level_crossings:
  TN: {tracks: [1B]}
