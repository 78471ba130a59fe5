# The modes never forget, so the qubit keeps exchanging energy with them.
title: A qubit and two undamped modes
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  hamiltonian: 0.3*sz(q) + 0.5*sx(q)
  baths:
    - coupling: sz(q)
      density: { kind: modes, omega: [0.9, 1.7], g: [0.15, 0.25] }
      temperature: 0.3
  initial: ket(0)
  observables: { z: sz(q) }
  times: { to: 8, points: 33 }
