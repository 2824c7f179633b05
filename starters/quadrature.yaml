# An integral, at the fastest precision and grid density that meet the limit. Every key: docs/quadrature.md
name: bell
kind: quadrature
device: xc7a35t   # `pipewright devices` lists the others
clock: 150 MHz

parameters:   # each row of `run` gives these, and is one whole problem
  width: { range: [0.5, 2], value: 1 }

variables:   # up to four, each with its limits
  x: [0, 3]

outputs:
  area:
    integrand: exp(-width * x^2)
    rms: 1e-3   # over sampled problems: measured, not proved

arithmetic: fixed   # `auto` tries floats too, and takes longer
