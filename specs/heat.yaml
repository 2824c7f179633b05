# A rod of length 1, held at zero at both ends, that starts as one sine mode.
# The closed form is exp(-pi^2 * diffusivity * time) * sin(pi * position).
# The scheme is stable while `ratio` is at most 1/2: here, while diffusivity * time is at most 1/4.
name: heat
kind: finite-difference
device: xc7a200t
clock: 200 MHz
grid: { points: 65, steps: 2048 }

parameters:
  diffusivity: { range: [0.05, 0.5], value: 0.1 }
  time: { range: [0.1, 1], value: 1 }
  position: { range: [0.05, 0.95], value: 0.5 }

let:
  dx: 1 / (points - 1)
  dt: time / steps
  ratio: diffusivity * dt / dx^2

initial: sin(pi * j * dx)
update: u + ratio * (u[-1] - 2*u + u[1])
boundary: 0

outputs:
  temperature:
    at: position / dx
    error: 1e-6
