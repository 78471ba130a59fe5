# Two weak chirps under a gradient refocus the couplings. The chunks of all scans join into one decay.
title: PSYCHE pure shifts of three coupled protons
model: spatial-nmr
parameters:
  constants: { chirp: 0.015, sweep: 1500, flip: 20, chunk: 0.016 }
  field: 11.7
  carrier: { 1H: 3.3 }
  sample: { size: [0.015] }
  species:
    # prettier-ignore
    - spins: [
          { shift: 2.91 }, { shift: 3.27 }, { shift: 3.8 },
        ]
      couplings: [
          [0, 1, 15.8], [1, 2, 9.8], [0, 2, 8.1],
        ]
  scan: { k: { to: 7, points: 8 } }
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
            steps: 30
        - { select: [-pass] }
    - { duration: k*chunk/2 }
    - { acquire: 16, dwell: chunk/16 }
  spectrum: { join: true, broadening: 9, phase: 0 }
method: mri-polyadic
options: { points: [272], checkGrid: false, tolerance: 1e-6 }
