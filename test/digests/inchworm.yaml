diagrams:
  methods: [dyson-bare, dyson, dyson-reuse, inchworm, inchworm-reuse, inchworm-direct]
  problem:
    model: open-system
    parameters: &spin
      space: [{ name: q, levels: 2 }]
      hamiltonian: 0.5*sz(q) + sy(q)
      baths:
        - { coupling: sz(q), density: { kind: modes, omega: [1], g: [0.8] }, temperature: 1 }
        - { coupling: sx(q), density: { kind: modes, omega: [2], g: [0.5] }, temperature: 0 }
      initial: ket(0)
      observables:
        lowering: sm(q)
      times: { to: 0.6, points: 3 }
    options: { samples: 5, replicas: 3 }
quadrature:
  methods: [inchworm-quadrature]
  problem: { model: open-system, parameters: *spin }
random:
  methods: [sampled-rk, sampled-dyson]
  problem:
    model: random-hamiltonian
    parameters:
      space: [{ name: q, levels: 2 }]
      random:
        X: { kind: normal, mean: 1, sd: 0.5 }
        Y: { kind: choice, values: [0, 2], weights: [3, 1] }
      hamiltonian: X*sz(q) + Y*cos(t)*sx(q)
      initial: ket(0)
      times: { to: 0.5, points: 3 }
    options: { samples: 5, replicas: 10 }
