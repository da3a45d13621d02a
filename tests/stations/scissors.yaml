# A scissors crossover, and beyond it a yard that only shunting reaches.
#
#  A1AD - 011 - 1 ---- 5 - 1C - 021 --|
#       XA>      \    /       X1>
#                  D1
#                /    \
#  B1AD - 013 - 3 ---- 7 - 2T ---- 9 - 4U ---- 6T --|
#       XB>  M3>              M9>   \      M11>
#                                    5T --|
format: 1
name: Scissors

tracks:
  A1AD: {ends: [011], length: 1300}
  B1AD: {ends: [013], length: 1300}
  011:  {ends: [A1AD, 1], length: 250}
  013:  {ends: [B1AD, 3], length: 250}
  1C:   {ends: [5, 021], length: 700, use: running}
  021:  {ends: [1C], length: 250}
  2T:   {ends: [7, 9], length: 300}
  4U:   {ends: [9, 6T], length: 200, use: uncontrolled}
  5T:   {ends: [9], length: 100}
  6T:   {ends: [4U], length: 100, use: running}

points:
  1: {tip: 011, plus: 5, minus: D1}
  3: {tip: 013, plus: 7, minus: D1}
  5: {tip: 1C, plus: 1, minus: D1}
  7: {tip: 2T, plus: 3, minus: D1}
  9: {tip: 2T, plus: 4U, minus: 5T}

crossings:
  D1: {a: [1, 7], b: [3, 5]}

signals:
  XA:  {kind: entry, from: A1AD, to: 011}
  XB:  {kind: entry, from: B1AD, to: 013}
  X1:  {kind: exit, from: 1C, to: 021}
  M3:  {kind: shunt, from: 013, to: 3}
  M9:  {kind: shunt, from: 2T, to: 9}
  M11: {kind: route, from: 4U, to: 6T, shunt: true}

lines:
  BLAA: {tracks: [A1AD]}
  BLAB: {tracks: [B1AD]}
