lindblad:
  methods: [jumps, signed-jumps, vwp]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }, { name: c, levels: 3 }]
      hamiltonian: sz(q)/2 + n(c) + 0.2*sy(q)*x(c) + 0.3*cos(t)*sx(q)
      jumps:
        - sqrt(0.3)*a(c)
      initial: 0.7*proj(q, 0)*proj(c, 1) + 0.3*proj(q, 1)*proj(c, 0)
      observables:
        z: sz(q)
        field: a(c)
      times: { to: 2, points: 5 }
redfield:
  methods: [signed-jumps, vwp]
  problem:
    model: open-system
    parameters:
      space: [{ name: v, levels: 4 }]
      hamiltonian: n(v) + 0.1*n(v)^2
      baths:
        - coupling: x(v)
          density: { kind: ohmic, alpha: 0.2, cutoff: 1 }
          temperature: 0.5
      initial: ket(2)
      observables:
        quanta: n(v)
      times: { to: 2, points: 5 }
