# The comparison of spin-boson-methods at T = 0, where the bath has a long memory.
title: Six methods in a cold ohmic bath
study: benchmark
problem: cold-ohmic-qubit
set: ['parameters.times={to: 8, points: 9}']
settings:
  norm: max
  tolerance: 0.01
  repeats: 1
  budget: 5
  methods:
    - { label: HEOM, method: heom }
    - {
        label: TEMPO,
        method: tempo,
        options: { checkError: false, threshold: 1e-6 },
        over: { step: [0.5, 0.25, 0.125] },
      }
    - {
        label: QUAPI,
        method: quapi,
        options: { checkError: false, step: 0.25 },
        over: { memory: [2, 4, 6, 8] },
      }
    - {
        label: HOPS,
        method: hops,
        options: { checkError: false, step: 0.1 },
        over: { trajectories: [100, 1000, 10000] },
      }
    - {
        label: inchworm,
        method: inchworm,
        options: { checkOrder: false, step: 0.2, samples: 20 },
        over: { order: [1, 2] },
      }
    - { label: Redfield, method: faber }
