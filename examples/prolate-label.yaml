title: A shift on the axis of a prolate Gaussian, and its field
model: pcs
parameters:
  chi: [[-1, 0, 0], [0, -2, 0], [0, 0, 3]]
  sources:
    - { position: [0, 0, 0], sigma: [1, 1, 3] }
  nuclei: [[0, 0, 10]]
  field: { center: [0, 0, 0], size: 20, spacing: 1 }
