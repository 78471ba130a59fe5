title: Shifts far from an isotropic Gaussian
model: pcs
parameters:
  chi: { axial: -45, rhombic: -10 }
  sources:
    - { position: [-10, -10, -10], sigma: 1 }
  nuclei:
    - [19.9, 12.8, 7.8]
    - [6.1, 0.7, 18.9]
    - [15.1, 7.5, 17.5]
    - [15.3, 9.3, 19.1]
