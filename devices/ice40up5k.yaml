name: ice40up5k
description: iCE40 UltraPlus UP5K
aliases: [up5k, ice40-ultraplus-5k, ice40-ultraplus-up5k]
family: ice40
source: Lattice FPGA-DS-02008, iCE40 UltraPlus Family; bitstream length and configuration port from FPGA-TN-02001
# The documents above were not at hand when this file was written.
# The counts agree with nextpnr's database, and the bitstream with the length of public projects' files.
part: up5k
package: sg48
# Logic cells, each of one four-input LUT and one flip-flop. `bram` counts 4-kbit blocks, and not the SPRAM.
resources: { lut: 5280, ff: 5280, dsp: 8, bram: 30 }
dsp: { widths: [16, 16] }
bram:
  size: 4 Kibit
  shapes: [[256, 16], [512, 8], [1024, 4], [2048, 2]]
bitstream: 104090 B
# The peak of the slave SPI port, 25 MHz, as Linux's driver has it too.
configuration: { rate: 25 Mbit/s, partial: false }
# Measured with nextpnr by `npm run calibrate`, against an HX8K.
costs: { delayScale: 2.68 }
