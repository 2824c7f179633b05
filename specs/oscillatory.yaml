# Genz's oscillatory test integral (1984) over the unit square.
name: oscillatory
kind: quadrature
device: xc7a200t
clock: 200 MHz

parameters:
  a: { range: [1, 9], value: 4 }
  b: { range: [1, 9], value: 5 }
  phase: { range: [0, 1], value: 0.3 }

variables:
  x: [0, 1]
  y: [0, 1]
rule: simpson
density: [2, 512]
samples: 30

outputs:
  integral:
    integrand: cos(2*pi*phase + a*x + b*y)
    rms: 1e-5
