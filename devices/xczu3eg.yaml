name: xczu3eg
description: Zynq UltraScale+ ZU3EG
aliases: [zu3eg, zynq-ultrascale-zu3eg]
family: xcup
source: Xilinx DS891, Zynq UltraScale+ MPSoC Overview; bitstream length and configuration port from UG1085
# The documents above were not at hand when this file was written.
# The counts agree with public projects that quote Vivado. The bitstream is the length of a public project's file.
unconfirmed: [configuration.rate]
part: xczu3eg-sfvc784-1-e
package: sfvc784
# `bram` counts 18-kbit blocks.
resources: { lut: 70560, ff: 141120, dsp: 360, bram: 432 }
dsp: { widths: [27, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 5568668 B
# The peak of the 32-bit PCAP port at 200 MHz. Loading from Linux is slower.
configuration: { rate: 800 MB/s, partial: true }
