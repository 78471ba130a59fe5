diffusion:
  methods: [qsd-rk4, qsd-adaptive]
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
