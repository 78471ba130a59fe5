# The state stays coherent: all jump trajectories are alike, and one variational packet is exact.
title: Damped coherent state
model: open-system
parameters:
  space: [{ name: c, levels: 24 }]
  hamiltonian: n(c)
  jumps: [sqrt(0.2)*a(c)]
  initial: displace(c, 1.5)*ket(0)
  observables:
    field: a(c)
  times: { to: 10, points: 41 }
