# A crossing station with three level crossings: one in the station, and one on the line at each side. Invented.
#
#                                    <Y1    1C    X1>
#           TN1                      .-----------------.    TN2        TN3
#  X3AD - X2AD - X1AD - 011 ------- 1------- IIC -------2 - 022 ---- Y1AD - Y2AD
#                     X>        M1>  <YII         XII>   <M2      <Y
format: 1
name: Vadu
line_speed: 100

tracks:
  X3AD: {ends: [X2AD], length: 1500}
  X2AD: {ends: [X3AD, X1AD], length: 200}
  X1AD: {ends: [X2AD, 011], length: 1500}
  011:  {ends: [X1AD, 1], length: 250}
  IIC:  {ends: [1, 2], length: 750, use: running}
  1C:   {ends: [1, 2], length: 700, use: running}
  022:  {ends: [2, Y1AD], length: 250}
  Y1AD: {ends: [022, Y2AD], length: 900}
  Y2AD: {ends: [Y1AD], length: 1400}

points:
  1: {tip: 011, plus: IIC, minus: 1C, length: 120}
  2: {tip: 022, plus: IIC, minus: 1C, length: 80}

signals:
  X:   {kind: entry, from: X1AD, to: 011}
  Y:   {kind: entry, from: Y1AD, to: 022}
  XII: {kind: exit, from: IIC, to: 2, shunt: true}
  X1:  {kind: exit, from: 1C, to: 2, shunt: true}
  YII: {kind: exit, from: IIC, to: 1, shunt: true}
  Y1:  {kind: exit, from: 1C, to: 1, shunt: true}
  M1:  {kind: shunt, from: 011, to: 1}
  M2:  {kind: shunt, from: 022, to: 2}

lines:
  BLAX: {tracks: [X1AD, X2AD, X3AD], block: BLA}
  BLAY: {tracks: [Y1AD, Y2AD], block: BLA}

level_crossings:
  TN1: {tracks: [X2AD]}
  TN2: {tracks: [022]}
  TN3: {tracks: [Y1AD], at: 800}
