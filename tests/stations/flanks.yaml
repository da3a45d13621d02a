# One main line with a long flank. From point 1 the search meets 3, 5 and 7 at their tips, and 9 at its heel.
#
#  X1AD - 011 - 1 ------------------------ 1C - 021 - 023 --|
#       X>  M1>  \                           X1>
#                 3 - 5 - 7 ----- 9 - 9T --|
#                  \   \   \     /
#                   3T  S5  7T  8T
#                  <M3   \
#                         5T
format: 1
name: Flanks

tracks:
  X1AD: {ends: [011], length: 1300}
  011:  {ends: [X1AD, 1], length: 250}
  1C:   {ends: [1, 021], length: 700, use: running}
  021:  {ends: [1C, 023], length: 60}
  023:  {ends: [021], length: 150}
  3T:   {ends: [3], length: 100, use: uncontrolled}
  5T:   {ends: [S5], length: 100, use: uncontrolled}
  7T:   {ends: [7], length: 100}
  8T:   {ends: [9], length: 100}
  9T:   {ends: [9], length: 100}

points:
  1: {tip: 011, plus: 1C, minus: 3}
  3: {tip: 1, plus: 5, minus: 3T}
  5: {tip: 3, plus: 7, minus: S5}
  7: {tip: 5, plus: 9, minus: 7T}
  9: {tip: 9T, plus: 7, minus: 8T}

derailers:
  S5: {ends: [5, 5T], section: 5}

signals:
  X:  {kind: entry, from: X1AD, to: 011}
  X1: {kind: exit, from: 1C, to: 021}
  M1: {kind: shunt, from: 011, to: 1}
  M3: {kind: shunt, from: 3T, to: 3}
  M9: {kind: shunt, from: 3, to: 1}

lines:
  BLAX: {tracks: [X1AD]}
