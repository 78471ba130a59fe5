# The tensors of Table 4 of Håkansson and Nair.
title: A nitroxide's spectrum from Brownian trajectories
model: slow-motion-epr
parameters:
  field: 340 # mT
  g: [2.0088, 2.0088, 2.0027]
  hyperfineUnit: G
  nuclei: [{ spin: 1, gn: 0.404, A: [6.1, 6.1, 32.6] }]
  terms: high-field
  motion: { kind: rotational-diffusion, diffusion: 3.2e7 } # 1/s
  lorentzian: 8 # MHz
  times: { to: 120, points: 121 } # ns
  fields: { from: 335, to: 345, points: 401 } # mT
options: { trajectories: 5000 }
