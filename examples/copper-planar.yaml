# 36 elements of the density matrix. With D = 1/(4τ), this is ω₀τ = 1.
title: Copper's g tensor and one nitrogen, diffusing in one angle
model: slow-motion-epr
parameters:
  field: 340 # mT
  g: [2.05, 2.05, 2.18]
  hyperfineUnit: G
  nuclei: [{ spin: 1, A: [17.1, 17.1, 12.9] }]
  terms: secular-isotropic
  motion: { kind: planar, diffusion: 1.565e10, beta: 73 }
  times: { to: 60, points: 61 } # ns
options: { trajectories: 50 }
