# The edge cases of a route: one with a single section, one with none, one straight onto a line, a buffer stop,
# and a diamond.
#
#                                     5T
#                                      \
#  X1AD - 011 ---- 1C ---- 1 ---- 2C -- D1 -- 3C --|
#       X>      XP>     X1> \            \
#     <YE                    3T - 4T      6T
#                               M3>
format: 1
name: Halt

tracks:
  X1AD: {ends: [011], length: 1300}
  011:  {ends: [X1AD, 1C], length: 250}
  1C:   {ends: [011, 1], length: 700, use: running}
  2C:   {ends: [1, D1], length: 300}
  3C:   {ends: [D1], length: 300, use: running}
  3T:   {ends: [1, 4T], length: 200}
  4T:   {ends: [3T], length: 200, use: uncontrolled}
  5T:   {ends: [D1], length: 200}
  6T:   {ends: [D1], length: 200}

points:
  1: {tip: 1C, plus: 2C, minus: 3T}

crossings:
  D1: {a: [2C, 3C], b: [5T, 6T]}

signals:
  X:  {kind: entry, from: X1AD, to: 011}
  XP: {kind: route, from: 011, to: 1C, shunt: true}
  X1: {kind: route, from: 1C, to: 1, shunt: true}
  YE: {kind: exit, from: 011, to: X1AD}
  M3: {kind: shunt, from: 3T, to: 4T}
  M5: {kind: shunt, from: 5T, to: D1}

lines:
  BLAX: {tracks: [X1AD], block: BLA}
