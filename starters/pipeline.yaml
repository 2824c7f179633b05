# Kernels called by a program, and a plan of when to reconfigure between them. Every key: docs/pipeline.md
name: two_phases
kind: pipeline
device: xc7a200t   # `pipewright devices` lists the others
clock: 200 MHz
budget: { lut: 8000, dsp: 32 }
platform:
  link: 1 GB/s                        # saves and restores the arrays around a load
  reconfiguration: { time: 100 ms }   # of one load

size: { range: [1e3, 1e9], value: 1e7 }   # items in an array; the plan covers the whole range

functions:
  smooth:
    inputs:
      x: { range: [-1, 1] }
    outputs:
      y:
        value: 0.4*x + 0.29*(x[-1] + x[1])
        error: 2^-14   # of one call
  damp:
    inputs:
      x: { range: [-1, 1] }
    outputs:
      y:
        value: 0.9*x - 0.05*x^3
        error: 2^-14

program:
  - repeat: 100
    do:
      - u = smooth(u)
  - repeat: 100
    do:
      - u = damp(u)
results: [u]
