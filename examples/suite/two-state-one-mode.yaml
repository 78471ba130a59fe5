# Against dense diagonalisation.
study: benchmark
problem: two-state-one-mode
settings:
  tolerance: 1e-2
  budget: 2
  methods:
    - dvr-quapi
    - { method: dvr-pimc, options: { samples: 2000 } }
