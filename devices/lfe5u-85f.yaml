name: lfe5u-85f
description: ECP5 85F
aliases: [ecp5-85f, ecp5-85, ecp5-85k, lfe5u-85, lfe5um-85f, lfe5um5g-85f]
family: ecp5
source: Lattice FPGA-DS-02012, ECP5 and ECP5-5G Family; bitstream length and configuration port from FPGA-TN-02039
# The documents above were not at hand when this file was written.
# The counts agree with public reports from Lattice Diamond.
unconfirmed: [bitstream, configuration.rate]
part: LFE5U-85F-6BG381C
package: CABGA381
# Four-input LUTs. `dsp` counts 18 x 18 multipliers, and `bram` 18-kbit blocks.
resources: { lut: 83640, ff: 83640, dsp: 156, bram: 208 }
dsp: { widths: [18, 18] }
bram:
  size: 18 Kibit
  shapes: [[512, 36], [1024, 18], [2048, 9], [4096, 4], [8192, 2], [16384, 1]]
bitstream: 18.35 Mbit
# The peak of the 8-bit slave parallel port at 50 MHz. SPI is slower.
configuration: { rate: 50 MB/s, partial: false }
