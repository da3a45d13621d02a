# A way round that leaves the main line and comes back to it, with a siding off it.
#
#  X1AD - 011 - 1 ---- 2 - 1C - 021 --|
#       X>  M1>  \    /       X1>
#                 `- 3 - 3T --|
format: 1
name: Bypass

tracks:
  X1AD: {ends: [011], length: 1300}
  011:  {ends: [X1AD, 1], length: 250}
  1C:   {ends: [2, 021], length: 700, use: running}
  021:  {ends: [1C], length: 150}
  3T:   {ends: [3], length: 100}

points:
  1: {tip: 011, plus: 2, minus: 3}
  2: {tip: 1C, plus: 1, minus: 3}
  3: {tip: 1, plus: 2, minus: 3T}

signals:
  X:  {kind: entry, from: X1AD, to: 011}
  X1: {kind: exit, from: 1C, to: 021}
  M1: {kind: shunt, from: 011, to: 1}

lines:
  BLAX: {tracks: [X1AD]}
