name: xc7a200t
description: Artix-7 200T
aliases: [artix-7-200t, a7-200t, 7a200t]
family: xc7
source: Xilinx DS180, 7 Series FPGAs Overview; bitstream length and configuration port from UG470
# The documents above were not at hand when this file was written.
# The counts agree with a project that quotes a Vivado report, and the bitstream with several that quote UG470.
unconfirmed: [configuration.rate]
part: xc7a200tfbg484-2
package: fbg484
# 33,650 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 134600, ff: 269200, dsp: 740, bram: 730 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 77845216 bit
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
