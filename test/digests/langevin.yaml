tumbling:
  methods: [sle-i2, sle-i1, sle-e2, sle-e1, sle-exponential, sle-fokker-planck]
  problem:
    model: slow-motion-epr
    parameters:
      field: 30
      g: [2.05, 2.18]
      nuclei: [{ isotope: 15N, A: [20, 120] }]
      motion: { kind: rotational-diffusion, diffusion: 1e8 }
      times: { to: 1, points: 4 }
      fields: [29, 30]
pair:
  methods: [sle-i2, sle-i1, sle-e2, sle-e1, sle-exponential, sle-forster, sle-fokker-planck]
  problem:
    model: energy-transfer
    parameters:
      coupling: 0.5
      detuning: 1
      donor: { t2: 0.5, lifetime: 4, diffusion: 2e8 }
      acceptor: { t2: 1, diffusion: 1e8 }
      times: { to: 0.3, points: 4 }
