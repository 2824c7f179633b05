name: xc4vsx55
description: Virtex-4 SX55
aliases: [virtex-4-sx55, sx55]
family: xc4v
source: Xilinx DS112, Virtex-4 Family Overview; bitstream length and configuration port from UG071
# The documents above were not at hand when this file was written.
# The LUT, DSP and RAM counts agree with a public table of Xilinx parts.
unconfirmed: [bitstream, configuration.rate]
part: xc4vsx55-12ff1148
package: ff1148
# 24,576 slices of 2 four-input LUTs and 2 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 49152, ff: 49152, dsp: 512, bram: 320 }
dsp: { widths: [18, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 22.7 Mbit
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
