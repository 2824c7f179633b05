name: xc6vlx550t
description: Virtex-6 LX550T
aliases: [virtex-6-lx550t, lx550t]
family: xc6v
source: Xilinx DS150, Virtex-6 Family Overview; bitstream length and configuration port from UG360
# The documents above were not at hand when this file was written.
# The LUT, DSP and RAM counts agree with a public table of Xilinx parts.
unconfirmed: [bitstream, configuration.rate]
part: xc6vlx550t-2ff1759
package: ff1759
# 85,920 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 343680, ff: 687360, dsp: 864, bram: 1264 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 144 Mbit
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
