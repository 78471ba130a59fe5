# The cavity ends with over a hundred photons, of which the moments need none.
title: A qubit read out by a strongly driven cavity
model: open-system
parameters:
  space: [{ name: q, levels: 2 }, { name: c, levels: 210 }]
  constants: { g: 5, u: 2 }
  hamiltonian: g*sx(q)*(a(c) + dag(a(c))) + i*u*(dag(a(c)) - a(c))
  jumps: [a(c)]
  initial: (1 + 1/sqrt(3))*ket(0, 0) + (1 + i)/sqrt(3)*ket(1, 0)
  observables: { x: sx(q), y: sy(q), z: sz(q) }
  times: [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.2, 0.25, 0.3, 0.4, 0.6, 1, 2]
method: moments
