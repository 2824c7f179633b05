# Shaped like an investment-grade credit index: 125 names, five curves and 35 quarters. All the data is made up.
name: index_cdo
kind: cdo
device: xc7a200t
clock: 200 MHz
paths: 100000
rate: 0.03

times: [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.25, 3.5, 3.75, 4, 4.25, 4.5,
        4.75, 5, 5.25, 5.5, 5.75, 6, 6.25, 6.5, 6.75, 7, 7.25, 7.5, 7.75, 8, 8.25, 8.5, 8.75]
curves:
  aaa: { hazard: 0.0005 }
  aa: { hazard: 0.0015 }
  a: { hazard: 0.004 }
  bbb: { hazard: 0.01 }
  bb: { hazard: 0.03 }
assets: index-cdo-pool.csv
tranches: [[0, 0.03], [0.03, 0.07], [0.07, 0.1], [0.1, 0.15], [0.15, 0.3]]
spreads: [0.05, 0.05, 0.01, 0.01, 0.0025]
