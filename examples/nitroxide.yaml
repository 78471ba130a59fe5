# TEMPONE tumbling slowly in a viscous liquid, at X band.
title: Slow-motion ESR of a nitroxide
model: esr-cw
parameters:
  g: [2.0088, 2.0061, 2.0027]
  nuclei: [{ spin: 1, A: [5.8, 5.8, 30.8] }]
  hyperfineUnit: G
  diffusion: 1e7 # 1/s
  lorentzian: 0.2 # mT
  mwFrequency: 9.2646 # GHz
  field: { from: 325, to: 335, points: 1024 } # mT
