name: xc7z020
description: Zynq 7020
aliases: [zynq-7020, z-7020, 7z020]
family: xc7
source: Xilinx DS190, Zynq-7000 SoC Overview; bitstream length and configuration port from UG585
# The documents above were not at hand when this file was written.
# The counts and the bitstream agree with public projects that quote them.
unconfirmed: [configuration.rate]
part: xc7z020clg400-1
package: clg400
# 13,300 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 53200, ff: 106400, dsp: 220, bram: 280 }
dsp: { widths: [25, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 4045564 B
# What the processor's port, PCAP, sustains.
configuration: { rate: 145 MB/s, partial: true }
