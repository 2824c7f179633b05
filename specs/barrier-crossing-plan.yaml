# Planning only: barrier-plan.yaml, where the step at which the barrier is crossed
# is known only at run time. The costs are chosen, not measured.
name: barrier_crossing_plan
kind: pipeline
device: xc6vsx475t
clock: 100 MHz
budget: { lut: 240000 }
platform:
  reconfiguration: { time: 0.79 s }
lanes: uniform

size: { range: [100, 1e9], value: 512^3 }
counts:
  crossing: { range: [0, 2000], value: 1000 }

functions:
  before: { cost: { lut: 5000 }, window: [-1, 1] }
  after: { cost: { lut: 5000 }, window: [-1, 1] }

program:
  - repeat: crossing
    do:
      - v = before(v)
  - repeat: 2000 - crossing
    do:
      - v = after(v)
results: [v]
