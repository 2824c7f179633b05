# A source of random numbers. `pipewright run FILE --count 10` prints some. Every key: docs/random.md
name: noise
kind: random
device: xc7a35t   # `pipewright devices` lists the others
clock: 200 MHz

generator: lut-sr   # uniform; `box-muller` is Gaussian, and `auto` chooses by `needs`
seed: 1
