# The cost of one product 𝓛ρ against the size of the basis, which is twice the levels of one centre.
title: Cost of 𝓛ρ against the basis (Kondov et al., Fig. 2)
study: benchmark
problem: electron-transfer
set: ['parameters.times=[0, 25]']
settings:
  methods:
    - label: diabatic # the damping ignores the coupling between the centres
      method: rk4
      options: { redfieldBasis: 'U1*proj(el, 0) + U2*proj(el, 1) + w*n(v)' }
      over: { step: [0.05] }
    - { label: adiabatic, method: rk4, over: { step: [0.05] } }
  size: parameters.space.1.levels=16,25,36,50,72
  tolerance: 1e-4
  repeats: 1
  budget: 60
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), Fig. 2
  values:
    applicationExponent: { diabatic: [2.3], adiabatic: [3] }
