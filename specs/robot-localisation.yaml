# A wheeled robot in a 20 m square room. Odometry moves the particles, and ranges to three landmarks weigh them.
# Leave a range empty in a row where its landmark is out of sight.
name: robot-localisation
kind: particle-filter
device: xc7a200t
clock: 100 MHz
particles: 4096
seed: 1

constants:
  slip: 0.05        # metres a step
  drift: 0.03       # radians a step
  range_noise: 0.3  # metres

state:
  x:
    range: [-10, 10]
    initial: uniform(-2, 2)
    next: x + travelled * cos(heading)
  y:
    range: [-10, 10]
    initial: uniform(-6, -2)
    next: y + travelled * sin(heading)
  heading:
    range: [-pi, pi]
    initial: normal(0, 0.3)
    next: if(turned > pi, turned - 2*pi, if(turned < -pi, turned + 2*pi, turned))

observations:
  distance: { range: [0, 1] }   # odometry, which every row must have
  turn: { range: [-0.5, 0.5] }
  range_a: { range: [0, 32] }
  range_b: { range: [0, 32] }
  range_c: { range: [0, 32] }

let:
  travelled: normal(distance, slip)  # one draw, which x and y share
  turned: heading + normal(turn, drift)
  # The landmarks hang 2 m above the sensor.
  miss_a: range_a - sqrt((x + 9)^2 + (y + 9)^2 + 4)
  miss_b: range_b - sqrt((x - 9)^2 + (y + 9)^2 + 4)
  miss_c: range_c - sqrt(x^2 + (y - 9)^2 + 4)

log_likelihood: -(miss_a^2 + miss_b^2 + miss_c^2) / (2 * range_noise^2)

outputs:
  mean_x: { value: x }
  mean_y: { value: y }
  # Angles do not average across the wrap, but their cosines and sines do.
  heading_cos: { value: cos(heading), error: 1e-3 }
  heading_sin: { value: sin(heading), error: 1e-3 }
