# Two chirps wind the double-quantum frequency into space, and each readout gradient unwinds it as an echo.
# The paper takes 500 points, which leave an error of about a quarter of the signal here.
title: Ultrafast double-quantum NMR of a spin pair (after Allami et al., Table 4)
model: spatial-nmr
parameters:
  field: 14.1
  sample: { size: [0.015] }
  species:
    - spins: [{ shift: 0.5 }, { shift: 0.15 }]
      couplings: [[0, 1, 8]]
      concentration: exp(-(x/0.0055)^8)
      diffusion: 1.8e-9
  sequence:
    - { pulse: 90 }
    - { duration: 1/32 }
    - { pulse: 180 }
    - { duration: 1/32 }
    - { pulse: 90 }
    - { select: [2] }
    - repeat: 2
      index: pass
      events:
        - duration: 0.015
          gradient: [0.023*(1 - 2*pass)]
          rf:
            amplitude: 900*(1 - abs(cos(pi*t/0.015))^40)
            offset: 15000*(t/0.015 - 0.5)
            steps: 75
    - { pulse: 90 }
    - { select: [-1] }
    - { duration: 1/16 }
    - { duration: 0.00032, gradient: [-0.1] }
    - repeat: 4
      events:
        - { acquire: 64, dwell: 1e-5, gradient: [0.1] }
        - { acquire: 64, dwell: 1e-5, gradient: [-0.1] }
method: mri-polyadic
options: { points: [2000], tolerance: 1e-6 }
