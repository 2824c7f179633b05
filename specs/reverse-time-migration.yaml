# Seismic imaging by reverse time migration, after Niu et al. (2015). A shot's wave runs forward in time (A). Then it
# runs back (A again) beside the wave from the receivers (B), and their product adds to the image (C).
# For a small run: --set constants.side=6 --set constants.planes=8 --set constants.turns=2
#
# Inputs: `p` and `q` hold the shot at two times, `p` the later; `r`, `s` and `image` start at zero; `courant` is
# (velocity * time step / spacing)^2. Plane n of `traces` is what the surface recorded, for step n of the way back.
name: reverse_time_migration
kind: pipeline
device: xc7a200t
clock: 125 MHz
budget: { lut: 80% }
platform:
  reconfiguration: { time: 100 ms }

constants:
  side: 64
  planes: 1024 # at least 2 * turns, for `traces` to hold the whole record
  turns: 500 # of two time steps each

# Depth comes first, and follows the data. The edges reflect, which is what lets the shot's wave run backwards.
shape: [any, side, side]
axes: [depth, y, x]
size: { range: [side^2, 4 * planes * side^2], value: planes * side^2 }

# No range is closed under a step of the wave equation: neighbours of opposite signs give a value outside it. So each
# function clamps its result. Scale the shot and the traces to keep the waves within [-1, 1], and no clamp ever acts.
functions:
  # Given a wave now and one step to either side in time, this gives it one step to the other side.
  propagate:
    inputs:
      u: &wave { range: [-1, 1] }
      other: *wave
      courant: &courant { range: [0, 0.19] } # stable below 0.195
    let: &step
      # Five points to each side along each axis, 31 in all.
      ring1: u[1, 0, 0] + u[-1, 0, 0] + u[0, 1, 0] + u[0, -1, 0] + u[0, 0, 1] + u[0, 0, -1]
      ring2: u[2, 0, 0] + u[-2, 0, 0] + u[0, 2, 0] + u[0, -2, 0] + u[0, 0, 2] + u[0, 0, -2]
      ring3: u[3, 0, 0] + u[-3, 0, 0] + u[0, 3, 0] + u[0, -3, 0] + u[0, 0, 3] + u[0, 0, -3]
      ring4: u[4, 0, 0] + u[-4, 0, 0] + u[0, 4, 0] + u[0, -4, 0] + u[0, 0, 4] + u[0, 0, -4]
      ring5: u[5, 0, 0] + u[-5, 0, 0] + u[0, 5, 0] + u[0, -5, 0] + u[0, 0, 5] + u[0, 0, -5]
      laplacian: -3 * 5269/1800 * u + 5/3 * ring1 - 5/21 * ring2 + 5/126 * ring3 - 5/1008 * ring4 + ring5 / 3150
      stepped: 2*u - other + courant * laplacian
    outputs:
      next: { value: "min(1, max(-1, stepped))", error: 2^-16 }

  # The same step, driven at the surface by the first plane of the record. The rest moves up a plane for the next call.
  receive:
    inputs:
      u: *wave
      other: *wave
      courant: *courant
      record: { range: [-1, 1], fraction: 15 }
    let: *step
    outputs:
      next: { value: "min(1, max(-1, stepped + if(depth < 1, record, 0)))", error: 2^-16 }
      rest: { value: "record[1, 0, 0]", fraction: 15, error: 2^-16 }

  # Divided by the count of steps, the image is a mean of products.
  correlate:
    inputs:
      sum: *wave
      shot: *wave
      echo: *wave
    outputs:
      total: { value: "min(1, max(-1, sum + shot * echo / (2 * turns)))", error: 2^-24 }

# Each step overwrites the older of a wave's two arrays, so they swap roles and nothing is copied.
program:
  - repeat: turns
    do:
      - q = propagate(p, q, courant)
      - p = propagate(q, p, courant)
  - repeat: turns
    do:
      - p = propagate(q, p, courant)
      - s, traces = receive(r, s, courant, traces)
      - image = correlate(image, p, s)
      - q = propagate(p, q, courant)
      - r, traces = receive(s, r, courant, traces)
      - image = correlate(image, q, r)
results: [image]
