title: Shifts of a label with two rotamers, near and inside its density
model: pcs
parameters:
  chi: { axial: -45, rhombic: -10, euler: [30, 50, 110] }
  sources:
    - { position: [0.5, 0, 0], sigma: [1.2, 1.3, 1.5], euler: [20, 70, 0], weight: 2 }
    - { position: [-1, 0.5, 0.5], sigma: 1.3 }
  nuclei: [[1, 1, 0.5], [0, -2, 2], [4, 1, -1], [-3, 5, 1], [2, -1, 7]]
