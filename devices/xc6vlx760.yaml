name: xc6vlx760
description: Virtex-6 LX760
aliases: [virtex-6-lx760, lx760]
family: xc6v
source: Xilinx DS150, Virtex-6 Family Overview; bitstream length and configuration port from UG360
# The documents above were not at hand when this file was written.
# The LUT, DSP and RAM counts agree with a public table of Xilinx parts. The bitstream is the rounded
# figure of a paper that reconfigures this part.
unconfirmed: [configuration.rate]
part: xc6vlx760-2ff1760
package: ff1760
# 118,560 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 474240, ff: 948480, dsp: 864, bram: 1440 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 23 MB
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
