# Genz's discontinuous test integral (1984) in four dimensions: an exponential that drops to zero
# past w1 and w2. Across such a jump, the rule's error falls only in proportion to the step.
name: genz_discontinuous
kind: quadrature
device: xc6vsx475t
clock: 100 MHz

parameters:
  c1: { range: [-2, -0.25], value: -0.5 }
  c2: { range: [-2, -0.25], value: -1 }
  c3: { range: [-2, -0.25], value: -0.75 }
  c4: { range: [-2, -0.25], value: -1.25 }
  w1: { range: [0.2, 0.8], value: 0.43 }
  w2: { range: [0.2, 0.8], value: 0.61 }

variables:
  x1: [0, 1]
  x2: [0, 1]
  x3: [0, 1]
  x4: [0, 1]
rule: simpson
density: [8, 96]
samples: 14

outputs:
  integral:
    integrand: if(x1 > w1 or x2 > w2, 0, exp(c1*x1 + c2*x2 + c3*x3 + c4*x4))
    rms: 1e-3
