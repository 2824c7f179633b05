# The cheapest source of four independent streams of 32 bits a clock that is not linear.
name: uniform
kind: random
device: xc7a200t
clock: 200 MHz
seed: 1

generator: auto
needs: { bitsPerClock: 32, streams: 4, period: 2^100, nonLinear: true }
