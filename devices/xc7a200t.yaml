name: xc7a200t
family: xc7
source: Xilinx DS180, 7 Series FPGAs Overview; bitstream length and configuration port from UG470
# 33,650 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 134600, ff: 269200, dsp: 740, bram: 730 }
dsp: { widths: [25, 18] }
bram: { size: 18 Kibit }
bitstream: 77845216 bit
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s }
