# A loop with no overlaps, where a train that has drawn up to XII stands foul of point 2.
#
#                 .----- 1C ----X1>
#  X1AD - 011 - 1 ------ IIC ---XII> 2 - 022 - Y1AD
#       X>        <YII                  <M2   <Y
format: 1
name: Tight
settings: {overlap_m: 0, overlap_slow_m: 0}

tracks:
  X1AD: {ends: [011], length: 1300}
  011:  {ends: [X1AD, 1], length: 250}
  IIC:  {ends: [1, 2], length: 750, use: running}
  1C:   {ends: [1, 2], length: 700, use: running}
  022:  {ends: [2, Y1AD], length: 250}
  Y1AD: {ends: [022], length: 1300}

points:
  1: {tip: 011, plus: IIC, minus: 1C}
  2: {tip: 022, plus: IIC, minus: 1C, foul: [plus]}

signals:
  X:   {kind: entry, from: X1AD, to: 011}
  Y:   {kind: entry, from: Y1AD, to: 022}
  XII: {kind: exit, from: IIC, to: 2, shunt: true}
  X1:  {kind: exit, from: 1C, to: 2, shunt: true}
  YII: {kind: exit, from: IIC, to: 1, shunt: true}
  M2:  {kind: shunt, from: 022, to: 2}

lines:
  BLAX: {tracks: [X1AD]}
  BLAY: {tracks: [Y1AD]}
