moving:
  methods: [mri-polyadic, mri-sparse, mri-pathways]
  problem:
    model: spatial-nmr
    parameters: &moving
      field: 3
      sample: { size: [0.001], velocity: [0.001] }
      species:
        - spins: [{ shift: 0.2, t2: 0.1 }]
          concentration: exp(-(x/1e-4)^2)
          diffusion: 2e-9
      sequence:
        - { pulse: 70 }
        - { duration: 0.001, gradient: [0.05] }
        - { acquire: 3, dwell: 0.0005, gradient: [-0.05] }
walkers:
  methods: [mri-monte-carlo]
  problem:
    model: spatial-nmr
    parameters: *moving
still:
  methods: [mri-voxel]
  problem:
    model: spatial-nmr
    parameters:
      field: 3
      sample: { size: [0.01] }
      species: [{ spins: [{ shift: 1 }, { shift: 0 }], couplings: [[0, 1, 20]] }]
      sequence:
        - { duration: 0.0005, gradient: [0.002], rf: { amplitude: 500, offset: 100 } }
        - { acquire: 3, dwell: 0.001 }
