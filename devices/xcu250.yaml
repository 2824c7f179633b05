name: xcu250
description: Alveo U250
aliases: [alveo-u250, u250, au250]
family: xcup
source: Xilinx DS962, Alveo U200 and U250 Data Sheet; bitstream length (as the XCVU13P) and configuration port from UG570
# The documents above were not at hand when this file was written.
# The counts agree with a public project's table.
unconfirmed: [bitstream, configuration.rate]
part: xcu250-figd2104-2L-e
package: figd2104
# The whole chip, without its UltraRAM. The card's shell takes a part: leave room with `budget`.
resources: { lut: 1728000, ff: 3456000, dsp: 12288, bram: 5376 }
dsp: { widths: [27, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 907 Mbit
# The peak of the 32-bit ICAP port at 125 MHz. Loading over PCIe is slower.
configuration: { rate: 500 MB/s, partial: true }
