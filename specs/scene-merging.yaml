# Scene merging: a foreground over a background, by a multiplexer that alpha selects.
name: scene_merging
kind: kernel
device: xc7a200t
clock: 200 MHz
arithmetic: bitstream

inputs:
  foreground: { range: [0, 255], fraction: 0 }
  background: { range: [0, 255], fraction: 0 }
  alpha: { range: [0, 1], fraction: 8 }

outputs:
  pixel:
    value: alpha*foreground + (1 - alpha)*background
    error: 4
    mean: 1
