# Planning only: functions given by their cost per lane. The costs are chosen to
# give the lanes of the particle filter in Niu et al. (2015), Table III: 4 in the
# static design, and 10 then 5 in the dynamic one. The paper prints no costs and no
# size; this size is chosen to give its static time.
name: particle_filter_plan
kind: pipeline
device: xc6vsx475t
clock: 100 MHz
budget: { lut: 240000, bram: 1064 }
platform:
  reconfiguration: { time: 1.1 s }
lanes: uniform

size: { range: [100, 1e9], value: 2^24 }

functions:
  move: { cost: { lut: 8000 } }
  weigh: { cost: { lut: 7000 } }
  resample: { cost: { lut: 7000 } }
  group: { cost: { lut: 38000, bram: 200 }, window: [-1, 1] }

program:
  - repeat: 500
    do:
      - p = move(p)
      - p = weigh(p)
      - p = resample(p)
  - p = group(p)
results: [p]
