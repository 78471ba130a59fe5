# The sample of Gupta, Chaudhari and Freed, J. Chem. Phys. 154, 084115 (2021), with a half width of 1 G.
title: A nitroxide near the rigid limit at 95 GHz
model: esr-cw
parameters:
  g: [2.0087, 2.0057, 2.0021]
  nuclei: [{ spin: 1, A: [6, 6, 36] }]
  hyperfineUnit: G
  diffusionFrame: [0, 90, 0]
  diffusion: [5e4, 1e5]
  lorentzian: 5.6 # MHz
  field: 3384.5
  frequencies: { from: 94.66, to: 95.28, points: 250 }
