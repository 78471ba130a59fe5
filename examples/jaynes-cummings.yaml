# An excited qubit trades its quantum with a leaky cavity: vacuum Rabi oscillations at 2g.
title: Qubit in a lossy cavity
model: open-system
parameters:
  space:
    - { name: q, levels: 2 }
    - { name: c, levels: 10 }
  constants: { w: 1, g: 0.25, kappa: 0.08, gamma: 0.02 }
  operators:
    hop: sp(q)*a(c)
  hamiltonian: w/2*sz(q) + w*n(c) + g*(hop + dag(hop))
  jumps:
    - sqrt(kappa)*a(c)
    - sqrt(gamma)*sm(q)
  initial: ket(0, 0) # level 0 of a qubit is the upper one
  observables:
    excited: proj(q, 0)
    photons: n(c)
  times: { to: 60, points: 241 }
