title: A driven mode that absorbs photons in pairs
model: open-system
parameters:
  space: [{ name: c, levels: 11 }]
  hamiltonian: 0.1*i*(dag(a(c)) - a(c))
  jumps:
    - sqrt(2)*a(c)^2
  initial: ket(0)
  observables:
    photons: n(c)
  times: { to: 20, points: 41 }
