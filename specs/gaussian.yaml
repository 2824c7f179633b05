# Two normal samples a clock, each proved to be within one last place of its exact value.
name: gaussian
kind: random
device: xc7a200t
clock: 200 MHz
seed: 1

generator: box-muller
