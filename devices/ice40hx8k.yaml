name: ice40hx8k
description: iCE40 HX8K
aliases: [hx8k]
family: ice40
source: Lattice FPGA-DS-02029, iCE40 LP/HX Family; bitstream length and configuration port from FPGA-TN-02001
# The documents above were not at hand when this file was written.
# The counts agree with nextpnr's database, and the bitstream with the length of public projects' files.
part: hx8k
package: ct256
# Logic cells, each of one four-input LUT and one flip-flop. `bram` counts 4-kbit blocks.
resources: { lut: 7680, ff: 7680, dsp: 0, bram: 32 }
bram:
  size: 4 Kibit
  shapes: [[256, 16], [512, 8], [1024, 4], [2048, 2]]
bitstream: 135100 B
# The peak of the slave SPI port, 25 MHz, as Linux's driver has it too.
configuration: { rate: 25 Mbit/s, partial: false }
