# All spins start up. A transverse field turns them while each one decays.
title: Quench of a dissipative Ising chain
model: open-system
parameters:
  space:
    - { name: s, levels: 2, count: N }
  constants: { N: 6, J: 1, h: 1, gamma: 0.1 }
  hamiltonian: J*sum(k, 0, N - 2, sz(s[k])*sz(s[k+1])) + h*sum(k, 0, N - 1, sx(s[k]))
  jumps:
    - for: { k: [0, N - 1] }
      each: sqrt(gamma)*sm(s[k])
  initial: ket(0, 0, 0, 0, 0, 0)
  observables:
    z:
      for: { k: [0, 2] }
      each: sz(s[k])
  times: { to: 10, points: 201 }
