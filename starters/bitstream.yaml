# A kernel in bit-stream arithmetic, which trades clocks for area. Every key: docs/bitstream.md
name: blend
kind: kernel
device: xc7a35t   # `pipewright devices` lists the others
clock: 200 MHz
arithmetic: bitstream

inputs:
  x: { range: [0, 255], fraction: 0 }   # `fraction` says that an input is exact at so many bits
  y: { range: [0, 255], fraction: 0 }
  alpha: { range: [0, 1], fraction: 8 }

outputs:
  pixel:
    value: alpha*x + (1 - alpha)*y
    error: 4   # at worst
    mean: 1    # on average
