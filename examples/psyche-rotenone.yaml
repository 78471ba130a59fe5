# 22 protons, whose coupling graph falls into pieces of at most five. The run takes hours.
title: PSYCHE of rotenone (Allami et al., Fig. 7)
model: spatial-nmr
parameters:
  constants: { chirp: 0.015, sweep: 10000, flip: 20, chunk: 0.016 }
  field: 11.7
  carrier: { 1H: 4.75 }
  sample: { size: [0.015] }
  species:
    # prettier-ignore
    - spins: [
          { shift: 6.72 }, { shift: 6.4 }, { shift: 4.13 }, { shift: 4.56 },
          { shift: 4.89 }, { shift: 6.46 }, { shift: 7.79 }, { shift: 3.79 },
          { shift: 2.91 }, { shift: 3.27 }, { shift: 5.19 }, { shift: 4.89 },
          { shift: 5.03 }, { shift: 1.72 }, { shift: 1.72 }, { shift: 1.72 },
          { shift: 3.72 }, { shift: 3.72 }, { shift: 3.72 }, { shift: 3.76 },
          { shift: 3.76 }, { shift: 3.76 },
        ]
      couplings: [
          [2, 3, 12.1], [3, 4, 3.1], [2, 4, 1], [2, 7, 1], [0, 7, 1], [5, 6, 8.6],
          [4, 7, 4.1], [6, 8, 0.7], [6, 9, 0.7], [8, 9, 15.8], [9, 10, 9.8], [8, 10, 8.1],
          [12, 13, 1.5], [12, 14, 1.5], [12, 15, 1.5], [11, 13, 0.9], [11, 14, 0.9], [11, 15, 0.9],
        ]
  scan: { k: { to: 15, points: 16 } }
  sequence:
    - { pulse: 90 }
    - { duration: k*chunk/2 + chunk/4 }
    - { select: [-1] }
    - { pulse: 180 }
    - { duration: chunk/4 }
    - { select: [1] }
    - repeat: 2
      index: pass
      events:
        - duration: chirp
          gradient: [2*pi*sweep/(2.675e8*0.015)]
          rf:
            amplitude: flip/360*sqrt(sweep/chirp)*(1 - abs(cos(pi*t/chirp))^20)
            offset: (1 - 2*pass)*sweep*(t/chirp - 0.5)
            steps: 150
        - { select: [-pass] }
    - { duration: k*chunk/2 }
    - { acquire: 64, dwell: chunk/64 }
  spectrum: { join: true, broadening: 4.7, phase: 0 }
method: mri-polyadic
options: { points: [1000], checkGrid: false, tolerance: 1e-6 }
