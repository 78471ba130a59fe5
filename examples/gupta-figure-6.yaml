# After Fig. 6 of Gupta, Chaudhari and Freed, J. Chem. Phys. 154, 084115 (2021). The paper does not state
# its two sites, their populations or a line width, so these are a choice, and the figure differs.
title: 2D-ELDOR of two sites at 95 GHz
model: eldor-2d
parameters:
  g: [2.0087, 2.0057, 2.0021]
  nuclei: [{ spin: 1, A: [6, 6, 36] }]
  hyperfineUnit: G
  field: 3384.5
  diffusion: [5e4, 1e5]
  T2e: 5e-8
  components:
    - { weight: 1, diffusionFrame: [0, 90, 0] }
    - { weight: 1 }
  componentExchange: 1e6
  mixingTimes: [500]
  f1: { from: -340, to: 280, points: 250 }
  f2: { from: -340, to: 280, points: 250 }
options: { tolerance: 1e-2 }
