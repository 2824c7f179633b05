# A down-and-out call with a barrier at each of some equally spaced dates, the last at maturity.
# Values are in shares, not cash, which keeps them between 0 and 1. The variable is the log price
# less its drift, in deviations of one step, so every step has the same bell curve.
name: discrete_barrier
kind: quadrature
device: xc6vsx475t
clock: 100 MHz

parameters:
  spot: { range: [40, 120], value: 100 }
  strike: { range: [40, 120], value: 100, sample: [0.7 * spot, 1.2 * spot] }
  rate: { range: [0, 0.15], value: 0.1 }
  dividend: { range: [0, 0.1], value: 0 }
  volatility: { range: [0.1, 0.5], value: 0.3 }
  maturity: { range: [0.1, 2], value: 0.2 }
  # Many dates with distant barriers give the widest grids and the largest errors, so the samples include them.
  barriers: { range: [1, 150], items: [2, 12], value: [95, 95, 95, 95, 95], sample: [0.1 * spot, spot] }

let:
  dt: maturity / dates
  deviation: volatility * sqrt(dt)
  drift: (rate - dividend + volatility^2 / 2) * dt
  reach: 5 * sqrt(date)
  # The option is worthless below this price. Starting the grid there leaves no kink inside it.
  level: if(date < dates, barriers, max(barriers, strike))
  edge: (log(level / spot) - drift * date) / deviation

variables:
  y: ["min(max(edge, -reach), reach)", reach]
recursion:
  dates: barriers
  from: x
  start: 0
  terminal: max(1 - strike / spot * exp(-drift * dates - deviation * y), 0)
  range: [0, 1.5] # with room for the rule's own error
rule: simpson
density: [8, 512]
samples: 100

outputs:
  price:
    integrand: next * exp(-(y - x)^2 / 2) / sqrt(2 * pi)
    value: spot * exp(-dividend * maturity) * integral
    rms: 1e-3
