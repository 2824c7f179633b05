name: xc6vsx475t
description: Virtex-6 SX475T
aliases: [virtex-6-sx475t, sx475t]
family: xc6v
source: Xilinx DS150, Virtex-6 Family Overview; bitstream length and configuration port from UG360
# The documents above were not at hand when this file was written.
# The counts agree with a public table of Xilinx parts and an ISE report, and the bitstream with a board's loader.
unconfirmed: [configuration.rate]
part: xc6vsx475t-1ff1759
package: ff1759
# 74,400 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 297600, ff: 595200, dsp: 2016, bram: 2128 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 19586188 B
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s, partial: true }
