# An explicit scheme: heat leaves a rod through its ends. Every key: docs/finite-difference.md
name: rod
kind: finite-difference
device: xc7a35t   # `pipewright devices` lists the others
clock: 150 MHz
grid: { points: 33, steps: 512 }

parameters:   # each row of `run` gives these, and is one whole problem
  time: { range: [0.01, 0.2], value: 0.1 }

let:
  dx: 1 / (points - 1)
  ratio: time / steps / dx^2

initial: sin(pi * j * dx)                  # j counts the points from 0
update: u + ratio * (u[-1] - 2*u + u[1])   # the edges keep their values

outputs:
  middle: { at: (points - 1) / 2, error: 1e-4 }   # limits the rounding over all steps
