# The bare series has 150 times the samples, and is ahead at first.
title: The variance of the bare series overtakes that of the inchworm
study: sweep
problem: spin-boson-inchworm
set:
  - 'parameters.constants={ bias: 0.1, xi: 0.6, cutoff: 3, modes: 200, T: 0.2 }'
  - 'parameters.times={ from: 0.2, to: 1.6, points: 8 }'
  - 'options={ order: 3, replicas: 48, variance: true }'
settings:
  over:
    - { path: method, values: [dyson-bare, inchworm-direct] }
    - options.samples=600,4
  zip: true
  show: [szVariance]
published:
  source: Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Eq. 29 and Theorem 4
  notes:
    - The variance of the bare series is bounded by exp(2·‖W‖⁴·max|C|²·t²) − 1.
