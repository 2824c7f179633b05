# Prices the tranches of a CDO by Monte Carlo. `pipewright run FILE` needs no data. Every key: docs/cdo.md
name: two_names
kind: cdo
device: xc7a35t   # `pipewright devices` lists the others
clock: 150 MHz
paths: 10000

times: [1, 2, 3]   # in years
rate: 0.03

curves:   # the probability of default up to each time, or a hazard rate
  safe: [0.01, 0.02, 0.035]
  risky: { hazard: 0.06 }

assets:   # or the name of a CSV file
  - { notional: 1e6, recovery: 0.4, curve: safe, loadings: [0.5] }
  - { notional: 2e6, recovery: 0.3, curve: risky, loadings: [0.4] }

tranches: [[0, 0.1], [0.1, 0.3]]   # attachment and detachment, as fractions of the notional
