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
equation:
  methods: [sde-rk4, sde-adaptive]
  problem:
    model: sde
    parameters:
      initial: { x: 1, y: 0 }
      drift: { x: -x + cos(t)*y, y: sin(x) }
      noise: [{ x: 0.3*tanh(y) }, { y: 0.5*x }]
      times: { to: 1, points: 3 }
electrons:
  methods: [full-ci, stochastic-hartree]
  problem:
    model: two-electron
    parameters:
      atom: { charge: 2, shells: 2 }
      initial: [{ up: [1, 0.3] }, { up: [0.2], down: [1, 0.5*i] }]
      times: { to: 0.4, points: 3 }
      energies: [-3, -2]
