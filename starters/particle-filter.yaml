# Tracks a hidden state through noisy readings, one a row of `run`. Every key: docs/particle-filter.md
name: tracker
kind: particle-filter
device: xc7a200t   # `pipewright devices` lists the others
clock: 150 MHz
particles: 256

state:
  x:
    range: [-8, 8]   # the state is clamped to it
    initial: normal(0, 1)
    next: 0.9*x + normal(0, 0.5)

observations:
  z: { range: [-8, 8] }

log_likelihood: -(z - x)^2 / (2 * 0.7^2)   # constant terms make no difference

outputs:
  mean: { value: x }   # a weighted mean over the particles
