# A formula as a pipelined datapath, with word lengths proved to meet the error limit. Every key: docs/kernel.md
name: sigmoid
kind: kernel
device: xc7a200t   # `pipewright devices` lists the others
clock: 200 MHz

inputs:
  x: { range: [-4, 4] }   # the proof holds within this range

outputs:
  y:
    value: 1 / (1 + exp(-x))   # x[-1] would be the item before
    error: 1e-3                # absolute, against exact arithmetic
