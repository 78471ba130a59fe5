# A spin label that is ordered within membranes of every orientation, with a trace of free label.
title: Spin label in vesicles (MOMD)
model: esr-cw
parameters:
  g: [2.0088, 2.0061, 2.0027]
  nuclei: [{ spin: 1, A: [5.8, 5.8, 30.8] }]
  hyperfineUnit: G
  lorentzian: 0.08
  gaussian: 0.12
  modulation: 0.1
  mwFrequency: 9.5
  field: { from: 333.5, to: 343.5, points: 1024 }
  components:
    - { weight: 0.98, diffusion: [6e7, 2e8], potential: { c20: 1.8 }, directorTilt: momd }
    - { weight: 0.02, correlationTime: 3e-10 }
