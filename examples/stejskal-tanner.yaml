# The echo falls as exp(−γ²δ²g²D(Δ − δ/3)), with δ = 2 ms and Δ = 50 ms between the leading edges.
title: Pulsed-gradient spin echo (Allami et al., Fig. 2)
model: spatial-nmr
parameters:
  field: 11.74
  carrier: { 1H: 4.6 }
  sample: { size: [0.015] }
  species:
    - spins: [{ shift: 4.6 }]
      concentration: 20/sqrt(pi)*exp(-(x/0.00075)^2)
      diffusion: 1.8e-9
  scan: { g: { to: 0.5, points: 11 } }
  sequence:
    - { pulse: 90 }
    - { duration: 0.002, gradient: [g] }
    - { duration: 0.024 }
    - { pulse: 180, phase: 90 }
    - { duration: 0.024 }
    - { duration: 0.002, gradient: [g] }
    - { acquire: 1, dwell: 1e-6 }
