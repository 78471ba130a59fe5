forward:
  methods: [pcs-point, pcs-exact, pcs-multipole, pcs-harmonic, pcs-fft, pcs-finite-difference]
  problem:
    model: pcs
    parameters:
      chi: { axial: -45, rhombic: -10, euler: [30, 50, 110] }
      sources:
        - { position: [0.2, 0, 0], sigma: [0.6, 0.7, 0.8], euler: [20, 70, 0] }
        - { position: [0, 0.3, 0], sigma: 0.6 }
      nuclei: [[1, 0.5, 0], [0, -1, 2]]
      momentRank: 2
isotropic:
  methods: [closed-form]
  problem:
    model: pcs
    parameters:
      chi: { axial: -45 }
      sources: [{ position: [0, 0, 0], sigma: 1 }]
      nuclei: [[1, 0.5, 2]]
fit:
  methods: [pcs-fit-point, pcs-fit-multipole, pcs-fit-density]
  problem:
    model: pcs-fit
    parameters:
      start: [0, 0, 0]
      fixPosition: true
      chi: { axial: 10 }
      region: { center: [0, 0, 0], size: 3 }
      shifts:
        format: csv
        text: |
          x,y,z,pcs
          6,0,0,-12
          0,6,1,-11
          0,1,6,23
          4,4,0,-15
          4,0,4,7
          0,4,4,8
          -4,4,1,-12
          -4,1,4,6
          1,-4,4,7
          3,3,3,0.5
          -3,3,4,2.6
          3,-4,-3,-2.7
