# The test equation of Cai, Lu and Yang: du/dt = −iKXu, with X uniform between 0 and 1.
title: A phase that is known only through samples
model: random-hamiltonian
parameters:
  space: [{ name: q, levels: 2 }]
  constants: { K: 1 }
  random:
    X: { kind: uniform, from: 0, to: 1 }
  hamiltonian: K*X*proj(q, 0)
  initial: ket(0)
  times: { to: 1, points: 3 }
