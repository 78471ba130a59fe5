# A biased spin in 400 modes that stand for an ohmic bath: the model of Cai, Lu and Yang's Fig. 9.
title: Spin-boson model by inchworm Monte Carlo
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  constants: { bias: 1, xi: 0.2, cutoff: 2.5, modes: 400, T: 0.2 }
  hamiltonian: bias*sz(q) + sx(q)
  baths:
    - coupling: sz(q)
      density: { kind: ohmic-modes, xi: xi, cutoff: cutoff, modes: modes }
      temperature: T
  initial: ket(0)
  observables:
    sz: sz(q)
  times: { to: 3, points: 7 }
method: inchworm-reuse
options: { samples: 10 }
