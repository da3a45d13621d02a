# One of two stations that `zavor demo --line` joins; the other is Vale. Invented.
#
#                   .----- 1C -----.             BL1>
#  X1AD - 011 ---- 1------ IIC -----2 ---- 022 - Y1AD - Y2AD - (Vale)
#      X>                                    <Y      <PrY   <BL2
format: 1
name: Deal

tracks:
  X1AD: {ends: [011], length: 1300}
  Y1AD: {ends: [022, Y2AD], length: 1300}
  Y2AD: {ends: [Y1AD], length: 1300}
  011:  {ends: [X1AD, 1], length: 250}
  IIC:  {ends: [1, 2], length: 750, use: running}
  1C:   {ends: [1, 2], length: 700, use: running}
  022:  {ends: [2, Y1AD], length: 250}

points:
  1: {tip: 011, plus: IIC, minus: 1C, length: 120, speed: 60}
  2: {tip: 022, plus: IIC, minus: 1C, length: 120, speed: 60}

signals:
  X:   {kind: entry, from: X1AD, to: 011}
  Y:   {kind: entry, from: Y1AD, to: 022}
  XII: {kind: exit, from: IIC, to: 2, shunt: true}
  X1:  {kind: exit, from: 1C, to: 2, shunt: true}
  YII: {kind: exit, from: IIC, to: 1, shunt: true}
  Y1:  {kind: exit, from: 1C, to: 1, shunt: true}
  BL1: {kind: block, from: Y1AD, to: Y2AD}
  PrY: {kind: block, from: Y2AD, to: Y1AD}
  BL2: {kind: block, from: BLAY, to: Y2AD}

lines:
  BLAX: {tracks: [X1AD]}
  BLAY: {tracks: [Y1AD, Y2AD], block: BLAI, neighbour: Vale}
