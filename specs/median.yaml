# A 3 x 3 median. On streams from one source, min is an AND gate and max an OR gate.
name: median
kind: kernel
device: xc7a200t
clock: 200 MHz
arithmetic: bitstream
shape: [any, 16]

inputs:
  p: { range: [0, 255], fraction: 0 }

# Each row is sorted. The median is the middle one of the greatest low, the middle middle and the least high.
let:
  aboveLow: min(min(p[-1, -1], p[-1, 0]), p[-1, 1])
  aboveMiddle: max(min(p[-1, -1], p[-1, 0]), min(max(p[-1, -1], p[-1, 0]), p[-1, 1]))
  aboveHigh: max(max(p[-1, -1], p[-1, 0]), p[-1, 1])
  levelLow: min(min(p[0, -1], p[0, 0]), p[0, 1])
  levelMiddle: max(min(p[0, -1], p[0, 0]), min(max(p[0, -1], p[0, 0]), p[0, 1]))
  levelHigh: max(max(p[0, -1], p[0, 0]), p[0, 1])
  belowLow: min(min(p[1, -1], p[1, 0]), p[1, 1])
  belowMiddle: max(min(p[1, -1], p[1, 0]), min(max(p[1, -1], p[1, 0]), p[1, 1]))
  belowHigh: max(max(p[1, -1], p[1, 0]), p[1, 1])
  low: max(max(aboveLow, levelLow), belowLow)
  middle: max(min(aboveMiddle, levelMiddle), min(max(aboveMiddle, levelMiddle), belowMiddle))
  high: min(min(aboveHigh, levelHigh), belowHigh)

outputs:
  filtered:
    value: max(min(low, middle), min(max(low, middle), high))
    error: 0.25
