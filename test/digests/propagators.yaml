constant:
  methods: [expm, rk4, cash-karp, dopri5, dop853, arnoldi, chebyshev, newton, faber, symplectic]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }, { name: c, levels: 4 }]
      hamiltonian: sz(q)/2 + n(c) + 0.2*sy(q)*x(c)
      jumps:
        - sqrt(0.1)*a(c)
      initial: displace(c, 0.3*i)*ket(0, 0)
      observables:
        z: sz(q)
        field: a(c)
      times: { to: 5, points: 11 }
driven:
  methods: [expm, rk4, cash-karp, dopri5, dop853, arnoldi, chebyshev, newton, faber]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }]
      hamiltonian: sz(q) + exp(-(t - 2)^2)*cos(2*t)*sx(q)
      jumps:
        - sqrt(0.1)*sm(q)
      initial: ket(0)
      observables:
        z: sz(q)
      times: { to: 5, points: 11 }
subspace:
  methods: [faber]
  problem:
    model: open-system
    options: { subspace: true }
    parameters:
      space: [{ name: c, levels: 60 }]
      hamiltonian: 0.05*n(c)^2 + x(c)
      jumps: [a(c)]
      initial: ket(0)
      observables: { photons: n(c) }
      times: { to: 8, points: 5 }
