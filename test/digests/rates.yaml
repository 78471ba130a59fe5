double-well:
  methods: [classical-tst]
  problem:
    model: reaction-rate
    parameters:
      particle: { mass: 2, potential: x^4/4 - x^2, range: [-4, 4] }
      temperature: 0.25
    options: { harmonic: false }
golden:
  methods: [golden-rule]
  problem:
    model: reaction-rate
    parameters: &transfer
      space: [{ name: q, levels: 2 }]
      hamiltonian: 0.2*sz(q) - 0.1*sx(q)
      reactant: proj(q, 0)
      temperature: 0.5
      baths:
        - { coupling: sz(q), density: { kind: modes, omega: [1, 1.7], g: [0.5, 0.4] } }
      times: [0, 0.5, 1]
sampled-paths:
  methods: [dvr-pimc]
  problem:
    model: reaction-rate
    parameters: *transfer
    options: { slices: 3, samples: 100 }
continued:
  methods: [stacem]
  problem:
    model: reaction-rate
    parameters: *transfer
    options: { slices: 2, dataTime: 1, dataPoints: 5, frequencyPoints: 33 }
reactive-flux:
  methods: [nonequilibrium-flux]
  problem:
    model: reaction-rate
    parameters: *transfer
    options: { step: 0.25, memory: 2 }
solvent:
  methods: [near-equilibrium-qcpi]
  problem:
    model: reaction-rate
    parameters:
      space: [{ name: q, levels: 2 }]
      hamiltonian: 0.2*sz(q) - 0.1*sx(q)
      reactant: proj(q, 0)
      temperature: 0.5
      baths:
        - { coupling: sz(q), density: { kind: ohmic, alpha: 0.2, cutoff: 2 } }
      solvent:
        coordinates:
          - { mass: 1, potential: [(x + 0.5)^2, (x - 0.5)^2 + 0.2*x^4], range: [-4, 4] }
      times: [0, 0.5, 1]
    options: { step: 0.25, memory: 1, modes: 8, thermalSlices: 4, trajectories: 40 }
