# One of two stations that `zavor demo --line` joins; the other is Deal. Invented.
#
#        BL3>   PrX>    X>         .----- 1C -----.
#  (Deal) - X2AD - X1AD - 011 ---- 1------ IIC -----2 ---- 022 - Y1AD
#               <BL4                                          <Y
format: 1
name: Vale

tracks:
  X2AD: {ends: [X1AD], length: 1300}
  X1AD: {ends: [X2AD, 011], length: 1300}
  Y1AD: {ends: [022], length: 1300}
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
  BL3: {kind: block, from: BLAX, to: X2AD}
  PrX: {kind: block, from: X2AD, to: X1AD}
  BL4: {kind: block, from: X1AD, to: X2AD}

lines:
  BLAX: {tracks: [X1AD, X2AD], block: BLAI, neighbour: Deal}
  BLAY: {tracks: [Y1AD]}
