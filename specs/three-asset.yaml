# A European put on the geometric mean of three correlated assets.
# The variables are independent standard normals, which a Cholesky factor mixes into the log prices.
name: three_asset
kind: quadrature
device: xc6vsx475t
clock: 100 MHz

parameters:
  spot1: { range: [80, 120], value: 100 }
  spot2: { range: [80, 120], value: 100 }
  spot3: { range: [80, 120], value: 100 }
  strike: { range: [80, 120], value: 100 }
  rate: { range: [0, 0.1], value: 0.05 }
  volatility1: { range: [0.1, 0.4], value: 0.2 }
  volatility2: { range: [0.1, 0.4], value: 0.3 }
  volatility3: { range: [0.1, 0.4], value: 0.25 }
  maturity: { range: [0.25, 2], value: 1 }
  # Any three in this range form a positive definite matrix.
  correlation12: { range: [0, 0.6], value: 0.5 }
  correlation13: { range: [0, 0.6], value: 0.3 }
  correlation23: { range: [0, 0.6], value: 0.4 }

let:
  factor22: sqrt(1 - correlation12^2)
  factor32: (correlation23 - correlation12 * correlation13) / factor22
  factor33: sqrt(1 - correlation13^2 - factor32^2)
  # What each variable adds to the log of the mean.
  loading1: (volatility1 + volatility2 * correlation12 + volatility3 * correlation13) * sqrt(maturity) / 3
  loading2: (volatility2 * factor22 + volatility3 * factor32) * sqrt(maturity) / 3
  loading3: volatility3 * factor33 * sqrt(maturity) / 3
  drift: (rate - (volatility1^2 + volatility2^2 + volatility3^2) / 6) * maturity
  centre: log(spot1 * spot2 * spot3 / strike^3) / 3 + drift
  payoff: max(1 - exp(centre + loading1 * z1 + loading2 * z2 + loading3 * z3), 0) # in strikes

variables:
  z1: [-5, 5]
  z2: [-5, 5]
  z3: [-5, 5]
rule: simpson
density: [8, 128]
samples: 30

outputs:
  price:
    integrand: payoff * exp(-(z1^2 + z2^2 + z3^2) / 2)
    value: strike * exp(-rate * maturity) * integral / sqrt(2 * pi)^3
    rms: 1e-3
