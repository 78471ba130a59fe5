driven:
  methods: [quapi, tempo]
  problem:
    model: open-system
    parameters:
      space: [{ name: q, levels: 2 }]
      hamiltonian: sx(q) + 0.3*sin(t)*sz(q)
      jumps:
        - sqrt(0.1)*sm(q)
      baths:
        - coupling: sz(q) + 0.5*sy(q)
          density: { kind: ohmic, alpha: 0.1, cutoff: 2 }
          temperature: 0.5
      initial: ket(0)
      observables:
        z: sz(q)
      times: [0.5, 1.3]
    options: { step: 0.2, memory: 4 }
double-well:
  methods: [dvr-quapi]
  problem:
    model: reaction-rate
    parameters:
      particle: { mass: 2, potential: x^4/4 - x^2, range: [-4, 4] }
      temperature: 0.5
      baths:
        - { coupling: x, density: { kind: ohmic, alpha: 0.3, cutoff: 2 }, counterterm: true }
      times: [0, 1]
    options: { states: 4, slices: 2 }
