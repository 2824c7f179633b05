# Bilinear scaling: a new pixel at (u, v) between four old ones, by a four-way multiplexer.
name: bilinear_scaling
kind: kernel
device: xc7a200t
clock: 200 MHz
arithmetic: bitstream
interval: 256

inputs:
  topLeft: { range: [0, 255], fraction: 0 }
  topRight: { range: [0, 255], fraction: 0 }
  bottomLeft: { range: [0, 255], fraction: 0 }
  bottomRight: { range: [0, 255], fraction: 0 }
  u: { range: [0, 15/16], fraction: 4 }
  v: { range: [0, 15/16], fraction: 4 }

let:
  top: (1 - u)*topLeft + u*topRight
  bottom: (1 - u)*bottomLeft + u*bottomRight

outputs:
  pixel:
    value: (1 - v)*top + v*bottom
    error: 4
