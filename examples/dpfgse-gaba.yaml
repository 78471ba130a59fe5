# With hard: 0, the same element selects the water and suppresses the rest. The paper's sample is 15 mm
# long; this shorter one lets a small grid resolve every coherence order.
title: Water suppression by excitation sculpting in GABA (Allami et al., Fig. 4)
model: spatial-nmr
parameters:
  constants: { hard: 180 }
  field: 5.9
  carrier: { 1H: 3.4 }
  sample: { size: [0.0008], velocity: [0.01] }
  species:
    - name: GABA
      spins:
        [
          { shift: 3 },
          { shift: 3 },
          { shift: 1.88 },
          { shift: 1.88 },
          { shift: 2.28 },
          { shift: 2.28 },
        ]
      couplings:
        [
          [0, 2, 7.36],
          [0, 3, 7.36],
          [1, 2, 7.36],
          [1, 3, 7.36],
          [2, 4, 7.58],
          [2, 5, 7.58],
          [3, 4, 7.58],
          [3, 5, 7.58],
        ]
      concentration: exp(-((x + 0.00006)/0.00008)^2)
      diffusion: 2.6e-9
    - name: water
      spins: [{ shift: 4.8 }, { shift: 4.8 }]
      concentration: 100*exp(-((x + 0.00006)/0.00008)^2)
      diffusion: 2.6e-9
  sequence:
    - { pulse: 90 }
    - repeat: 2
      index: pass
      events:
        - { duration: 0.001, gradient: [0.1 + 0.05*pass] }
        - duration: 0.004
          rf: { amplitude: 252.3*exp(-(t-0.002)^2/1.28e-6), offset: 351.7, steps: 10 }
        - { pulse: hard, phase: 180 }
        - { duration: 0.001, gradient: [0.1 + 0.05*pass] }
    - { acquire: 128, dwell: 0.001 }
  spectrum: { broadening: 8, phase: 38 } # The flow turns the phase.
method: mri-polyadic
options: { points: [168], checkGrid: false, tolerance: 1e-6 }
