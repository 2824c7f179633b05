# Planning only: functions given by their cost per lane. The costs are chosen to
# give the lanes of reverse time migration in Niu et al. (2015), Table III: 6 in the
# static design, and 12 then 6 in the dynamic one. The paper prints no costs and no
# size; this size is chosen to give its times.
name: migration_plan
kind: pipeline
device: xc6vsx475t
clock: 100 MHz
budget: { lut: 240000 }
platform:
  reconfiguration: { time: 1.2 s }
lanes: uniform

size: { range: [100, 1e9], value: 2^25 }

functions:
  source: { cost: { lut: 19000 }, window: [-1, 1] }
  receiver: { cost: { lut: 19000 }, window: [-1, 1] }
  correlate: { cost: { lut: 2000 } }

program:
  - repeat: 1000
    do:
      - p = source(p)
  - repeat: 1000
    do:
      - p = source(p)
      - q = receiver(q)
      - image = correlate(p, q, image)
results: [image]
