# Cash-or-nothing option that pays 1, on a grid in log price, with its delta and gamma.
# The closed form is exp(-rate * maturity) * normcdf(type * d2), with Black and Scholes's d2.
name: digital
kind: finite-difference
device: xc7a200t
clock: 200 MHz
grid: { points: 192, steps: 768 }

parameters:
  spot: { range: [80, 120], value: 100 }
  strike: { range: [80, 120], value: 100 }
  rate: { range: [0, 0.1], value: 0.05 }
  volatility: { range: [0.15, 0.5], value: 0.2 }
  maturity: { range: [0.25, 2], value: 1 }
  type: { choices: { call: 1, put: -1 }, value: call }

let:
  dt: maturity / steps
  dz: volatility * sqrt(3 * dt)
  drift: (rate - volatility^2 / 2) * dt / (2 * dz)
  discount: 1 / (1 + rate * dt)
  down: discount * (1/6 - drift)
  middle: discount * 2/3
  up: discount * (1/6 + drift)
  # In points. A bare jump at the strike would converge slowly and erratically,
  # so each point starts with the share of its cell that is in the money.
  moneyness: type * (j - points/2 + log(spot / strike) / dz)
  slope: (u[1] - u[-1]) / (2 * dz)
  curvature: (u[-1] - 2*u + u[1]) / dz^2

initial: min(max(moneyness + 1/2, 0), 1)
update: down*u[-1] + middle*u + up*u[1]

outputs:
  price: { at: points / 2, error: 1e-6 }
  delta: { at: points / 2, value: slope / spot, error: 1e-5 }
  gamma: { at: points / 2, value: (curvature - slope) / spot^2, error: 1e-5 }
