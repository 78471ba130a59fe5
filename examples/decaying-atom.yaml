# Each trajectory has one jump, at an exponentially distributed time.
title: Spontaneous emission
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  hamiltonian: sz(q)
  jumps: [sm(q)]
  initial: ket(0)
  observables:
    excited: proj(q, 0)
  times: { to: 4, points: 21 }
