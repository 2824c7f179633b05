name: xc6vsx475t
family: xc6v
source: Xilinx DS150, Virtex-6 Family Overview; bitstream length and configuration port from UG360
# 74,400 slices of 4 LUTs and 8 flip-flops. `bram` counts 18-kbit blocks.
resources: { lut: 297600, ff: 595200, dsp: 2016, bram: 2128 }
dsp: { widths: [25, 18] }
bram: { size: 18 Kibit }
bitstream: 19586188 B
# The peak of the 32-bit SelectMAP port at 100 MHz. Most boards load more slowly.
configuration: { rate: 400 MB/s }
