title: A driven, damped mode whose photon number is measured
model: open-system
parameters:
  space: [{ name: c, levels: 11 }]
  hamiltonian: 0.1*(dag(a(c)) + a(c))
  jumps:
    - sqrt(2)*n(c)
    - 0.1*sqrt(2)*a(c)
  initial: ket(0)
  observables:
    photons: n(c)
  times: { to: 100, points: 51 }
