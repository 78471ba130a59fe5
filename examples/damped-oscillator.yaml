# A coherent state that decays: ⟨a⟩ = α·exp(−iωt − γt/2). `compare` and `benchmark` know its closed form.
title: Damped oscillator
model: open-system
parameters:
  space:
    - { name: c, levels: 24 }
  constants: { w: 1, gamma: 0.1, alpha: 2 }
  hamiltonian: w*n(c)
  jumps:
    - sqrt(gamma)*a(c)
  initial: displace(c, alpha)*ket(0)
  observables:
    position: x(c)
    quanta: n(c)
  times: { to: 20, points: 41 }
