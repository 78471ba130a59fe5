driven:
  methods: [heom]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 3 }]
      hamiltonian: n(q) + 0.3*sin(t)*p(q)
      jumps:
        - sqrt(0.1)*a(q)
      baths:
        - coupling: x(q)
          density: { kind: brownian, lambda: 0.03, gamma: 1, omega0: 1.5 }
          temperature: 1
      initial: ket(1)
      observables:
        a: a(q)
      times: [0.5, 2]
fitted:
  methods: [heom]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }]
      hamiltonian: sx(q)
      baths:
        - coupling: sz(q)
          density: { kind: ohmic, alpha: 0.05, cutoff: 2 }
          temperature: 0
      initial: ket(0)
      observables:
        z: sz(q)
      times: [0.5, 2]
