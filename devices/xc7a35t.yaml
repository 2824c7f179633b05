name: xc7a35t
description: Artix-7 35T
aliases: [artix-7-35t, a7-35t, 7a35t]
family: xc7
source: Xilinx DS180, 7 Series FPGAs Overview; bitstream length and configuration port from UG470
# The documents above were not at hand when this file was written.
# The counts and the bitstream agree with public projects that quote them.
unconfirmed: [configuration.rate]
part: xc7a35tcpg236-1
package: cpg236
# 5,200 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 20800, ff: 41600, dsp: 90, bram: 100 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 17536096 bit
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
