resonant:
  methods: [moments]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }, { name: c, levels: 4 }]
      hamiltonian: 0.3*sz(q) + 0.2*sx(q)*x(c) + 0.4*p(c)
      jumps: [a(c), 0.3*sm(q)]
      initial: ket(0, 1)
      observables: { z: sz(q), photons: n(c) }
      steadyState: true
      times: [0.5, 2]
detuned:
  methods: [moments]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }, { name: c, levels: 4 }]
      hamiltonian: 0.5*n(c) + 0.3*(sm(q)*dag(a(c)) + sp(q)*a(c)) + 0.2*sin(t)*x(c)
      jumps: [a(c)]
      initial: ket(0, 0)
      observables: { field: a(c) }
      times: [0.5, 2]
