# Roberts cross edge detection: two XORs into a multiplexer, with all four pixels on one source.
name: roberts_cross
kind: kernel
device: xc7a200t
clock: 200 MHz
arithmetic: bitstream
shape: [any, 16]

inputs:
  p: { range: [0, 255], fraction: 0 }

outputs:
  edge:
    value: (abs(p - p[1, 1]) + abs(p[0, 1] - p[1, 0])) / 2
    error: 2
