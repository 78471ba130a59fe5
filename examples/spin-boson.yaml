# A biased two-level system in a Drude bath. With no options the hierarchy converges by itself.
# `rholab compare spin-boson` gives the error of Redfield theory at this coupling.
title: Spin-boson model
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  constants: { lambda: 0.1 }
  hamiltonian: 0.5*sz(q) + sx(q)
  baths:
    - coupling: sz(q)
      density: { kind: drude, lambda: lambda, gamma: 1 }
      temperature: 1
  initial: ket(0)
  observables:
    z: sz(q)
  times: { to: 15, points: 151 }
