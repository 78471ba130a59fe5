# Collisions swap the electron spins of two nitroxides, so cross peaks join the three hyperfine lines.
title: 2D-ELDOR of spin exchange
model: eldor-2d
parameters:
  g: [2.0088, 2.0061, 2.0027]
  nuclei: [{ spin: 1, A: [16, 16, 95] }]
  field: 335
  diffusion: 4e8
  T2e: 3e-7
  T1e: 2e-6
  heisenberg: { rate: 4e6 }
  mixingTimes: [10, 200] # ns
  f1: { from: -70, to: 70, points: 141 } # MHz
  f2: { from: -70, to: 70, points: 141 }
