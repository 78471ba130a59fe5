# Each scan excites the pair at one place along x. The refocusing pulses select along y and z.
title: PRESS on three spin pairs in three dimensions (after Allami et al., Figs. 5 and 6)
model: spatial-nmr
parameters:
  field: 3
  sample: { size: [0.18, 0.06, 0.06] }
  species:
    - spins: [{ shift: -1 }, { shift: 1 }]
      couplings: [[0, 1, 30]]
      concentration: exp(-((x + 0.05)^2 + y^2 + z^2)/0.012^2)
      diffusion: 2.6e-9
    - spins: [{ shift: -2 }, { shift: 2 }]
      couplings: [[0, 1, 20]]
      concentration: exp(-(x^2 + y^2 + z^2)/0.012^2)
      diffusion: 2.6e-9
    - spins: [{ shift: -3 }, { shift: 3 }]
      couplings: [[0, 1, 10]]
      concentration: exp(-((x - 0.05)^2 + y^2 + z^2)/0.012^2)
      diffusion: 2.6e-9
  scan: { f: [6386] }
  sequence:
    - {
        duration: 0.0002,
        gradient: [0.003, 0, 0],
        rf: { amplitude: 1250, offset: f, phase: 180*f*0.0002 },
      }
    - { duration: 0.0001, gradient: [-0.003, 0, 0] }
    - { duration: 0.0001, gradient: [0, 0.003, 0] }
    - { duration: 0.0002, gradient: [0, 0.003, 0], rf: { amplitude: 2500, phase: 90 } }
    - { duration: 0.0001, gradient: [0, 0.003, 0] }
    - { duration: 0.0001, gradient: [0, 0, 0.003] }
    - { duration: 0.0002, gradient: [0, 0, 0.003], rf: { amplitude: 2500, phase: 90 } }
    - { duration: 0.0001, gradient: [0, 0, 0.003] }
    - { acquire: 128, dwell: 0.001 }
  spectrum: { broadening: 10 }
method: mri-polyadic
options: { points: [48, 16, 16], checkGrid: false, tolerance: 1e-6 }
