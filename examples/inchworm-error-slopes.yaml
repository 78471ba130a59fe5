# The true error against the step and against the samples, with the fitted powers.
title: How the errors of the diagrammatic methods fall
study: benchmark
problem: pure-dephasing
set: ['parameters.times={ to: 1, points: 3 }', 'options={}']
settings:
  norm: rms
  tolerance: 1e-2
  repeats: 1
  methods:
    - { method: dyson-bare, over: { samples: [4, 16, 64, 256, 1024] } }
    - { method: inchworm-quadrature, over: { step: [0.5, 0.25, 0.125, 0.0625] } }
published:
  source: The order of Monte Carlo sampling, and of Heun's method
  values:
    order: { dyson-bare: [0.5], inchworm-quadrature: [2] }
