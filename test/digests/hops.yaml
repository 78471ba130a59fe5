driven:
  methods: [hops, hops-nonlinear, hops-mps]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }]
      hamiltonian: sx(q) + 0.3*sin(t)*sy(q)
      baths:
        - coupling: sz(q)
          density: { kind: drude, lambda: 0.1, gamma: 1 }
          temperature: 2
      initial: 0.7*proj(q, 0) + 0.3*proj(q, 1)
      observables:
        lowering: sm(q)
      times: [0.25, 0.6]
    options: { step: 0.2, trajectories: 3, fitTolerance: 0.01 }
chain:
  methods: [hops, hops-nonlinear, hops-mps]
  problem:
    model: carrier-transport
    parameters:
      sites: 3
      spacing: 4
      transferIntegral: [300, 200]
      peierls: { kind: modes, omega: [150], g: [60] }
      temperature: 0
      times: { to: 6, points: 4 }
    options: { step: 2, trajectories: 2, checkError: false }
dimer:
  methods:
    [expm, rk4, cash-karp, dopri5, dop853, arnoldi, chebyshev, newton, faber, symplectic, heom, vwp]
  problem:
    model: carrier-transport
    parameters: &dimer
      sites: 2
      spacing: 4
      transferIntegral: 100
      peierls: { kind: drude, lambda: 5, gamma: 200 }
      temperature: 300
      times: { to: 6, points: 4 }
dimer-paths:
  methods: [quapi, tempo]
  problem: { model: carrier-transport, parameters: *dimer, options: { step: 2, memory: 2 } }
dimer-jumps:
  methods: [jumps, signed-jumps]
  problem:
    { model: carrier-transport, parameters: *dimer, options: { secular: true, trajectories: 3 } }
dimer-diagrams:
  methods: [dyson-bare, dyson, dyson-reuse, inchworm, inchworm-reuse, inchworm-direct]
  problem:
    model: carrier-transport
    parameters: &mode
      sites: 2
      spacing: 4
      transferIntegral: 100
      peierls: { kind: modes, omega: [150], g: [60] }
      temperature: 300
      times: { to: 6, points: 4 }
    options: { samples: 2, replicas: 2 }
dimer-quadrature:
  methods: [inchworm-quadrature]
  problem: { model: carrier-transport, parameters: *mode }
