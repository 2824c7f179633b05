# Sobol points in eight dimensions, four points a clock. The lanes share one counter and one encoder.
name: sobol_points
kind: random
device: xc7a200t
clock: 200 MHz

generator: sobol
dimensions: 8
width: 16
parallel: 4
