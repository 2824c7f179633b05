# Correlated normal vectors. `pipewright run FILE --count 10` prints some. Every key: docs/multivariate-gaussian.md
name: energy
kind: multivariate-gaussian
device: xc7a35t   # `pipewright devices` lists the others
clock: 150 MHz

names: [oil, gas, coal]
correlation: [[1], [0.6, 1], [0.3, 0.2, 1]]   # a triangle, a square, or the name of a CSV file
volatilities: [0.30, 0.45, 0.25]
multipliers: 2   # the most for the mixing; fewer take more clocks
