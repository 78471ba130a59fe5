# The coupling commutes with H, so the coherence is known in closed form. At T = 0 it decays as a power.
title: Pure dephasing in an ohmic bath
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  hamiltonian: proj(q, 1)
  baths:
    - coupling: proj(q, 1)
      density: { kind: ohmic, alpha: 0.5, cutoff: 2 }
      temperature: 0
  initial: ket(0) + ket(1)
  observables:
    coherence: proj(q, 1, 0)
  times: { to: 10, points: 101 }
