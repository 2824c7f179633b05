# A put on the geometric mean of three assets, with a barrier on the third, after Niu et al. (2015). The market
# figures are ours. `v` starts as the option's value at expiry, and each call takes it one step back in time.
# For a small run: --set constants.points=6 --set constants.steps=4 --set constants.dt=1/8
name: barrier_option
kind: pipeline
device: xc7a200t
clock: 125 MHz
budget: { lut: 60% }
platform:
  reconfiguration: { time: 100 ms }

constants:
  points: 128 # along each axis; the price at index i is i * spacing
  spacing: 3 / points
  steps: 2000 # in each of the two periods
  dt: 1 / 4000 # years; stable while dt * points^2 * (vol1^2 + vol2^2 + vol3^2) is below 1
  strike: 1
  barrier: 0.8
  rate: 0.05
  vol1: 0.2
  vol2: 0.25
  vol3: 0.3
  rho12: 0.3
  rho13: 0.2
  rho23: 0.4

# Zero beyond the edges suits the scheme: at a price of zero no neighbour counts, and at the top a put is taken as worthless.
shape: [points, points, points]
axes: [i, j, k]
size: points^3

functions:
  # One explicit step of the Black-Scholes equation: 19 points, with central differences.
  before:
    inputs: &value
      v: { range: [0, strike] }
    let: &step
      twist12: v[1, 1, 0] - v[1, -1, 0] - v[-1, 1, 0] + v[-1, -1, 0]
      twist13: v[1, 0, 1] - v[1, 0, -1] - v[-1, 0, 1] + v[-1, 0, -1]
      twist23: v[0, 1, 1] - v[0, 1, -1] - v[0, -1, 1] + v[0, -1, -1]
      along1: >-
        vol1^2/2 * i * (v[1, 0, 0] - 2*v + v[-1, 0, 0]) + rate/2 * (v[1, 0, 0] - v[-1, 0, 0])
        + rho12*vol1*vol2/4 * j * twist12
      along2: >-
        vol2^2/2 * j * (v[0, 1, 0] - 2*v + v[0, -1, 0]) + rate/2 * (v[0, 1, 0] - v[0, -1, 0])
        + rho23*vol2*vol3/4 * k * twist23
      along3: >-
        vol3^2/2 * k * (v[0, 0, 1] - 2*v + v[0, 0, -1]) + rate/2 * (v[0, 0, 1] - v[0, 0, -1])
        + rho13*vol1*vol3/4 * i * twist13
      stepped: (1 - rate*dt) * v + dt * (i*along1 + j*along2 + k*along3)
      # The twists have negative weights, so a rough grid could step outside what a put can be worth.
      european: min(strike, max(0, stepped))
    outputs:
      w: { value: european, error: 2^-20 }

  # The same step, but at or below the barrier the option pays at once.
  after:
    inputs: *value
    let: *step
    outputs:
      w:
        value: if(k > barrier / spacing, european, max(0, strike - spacing * cbrt(i * j * k)))
        error: 2^-20

program:
  - repeat: steps
    do:
      - v = before(v)
  - repeat: steps
    do:
      - v = after(v)
results: [v]
