ordered:
  methods:
    [cs-lanczos, cs-cg, cg-sweep, gmres-sweep, rational-arnoldi, dense-resolvent, rigid-limit]
  problem:
    model: esr-cw
    parameters:
      g: [2.008, 2.002]
      nuclei: [{ isotope: 15N, A: [20, 120] }]
      diffusion: 1e8
      potential: { c20: 1 }
      directorTilt: 30
      lorentzian: 0.2
      gaussian: 0.4
      modulation: 0.2
      mwFrequency: 9.5
      field: { from: 336, to: 341, points: 6 }
echo:
  methods: [rational-arnoldi, gmres-sweep, dense-resolvent]
  problem:
    model: eldor-2d
    parameters:
      g: [2.008, 2.002]
      nuclei: [{ isotope: 15N, A: [20, 120] }]
      diffusion: 5e7
      field: 340
      T2e: 1e-7
      deadTimes: [2, 5]
      mixingTimes: [20]
      f1: [-30, 20]
      f2: [-25, 0, 25]
rotor:
  methods: [cs-lanczos, cs-cg, dense-resolvent]
  problem:
    model: planar-rotor
    parameters:
      friction: 3
      potential: [{ n: 1, cos: -1 }]
      frequencies: [0, 1, 2]
      correlations:
        dipole: [cos(angle), cos(angle)]
