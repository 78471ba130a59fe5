# An anharmonic ladder that relaxes one rung at a time, and dephases. Every jump links two eigenstates
# or is diagonal in them, so `compare` and `benchmark` know the closed form.
title: Cascade down an anharmonic ladder
model: open-system
parameters:
  space:
    - { name: v, levels: 8 }
  constants: { w: 1, anharmonicity: 0.03, gamma: 0.02, dephasing: 0.004 }
  hamiltonian: w*n(v) - anharmonicity*n(v)^2
  jumps:
    - for: { k: [1, 7] }
      each: sqrt(k*gamma)*proj(v, k - 1, k)
    - sqrt(dephasing)*n(v)
  initial: ket(0) + ket(1) + ket(2) + ket(3) + ket(4)
  observables:
    position: x(v)
    quanta: n(v)
  times: { to: 100, points: 101 }
