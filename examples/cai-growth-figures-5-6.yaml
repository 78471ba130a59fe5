title: The inchworm and the bare series, order by order (Cai, Lu and Yang, Figs. 5 and 6)
study: sweep
problem: spin-boson-inchworm
set:
  - 'parameters.constants={ bias: 0.1, xi: 0.6, cutoff: 3, modes: 200, T: 0.2 }'
  - 'parameters.times={ to: 2, points: 11 }'
  - 'options={ samples: 50, replicas: 8 }'
settings:
  over:
    - { path: method, values: [inchworm-direct, dyson-bare] }
    - options.order=1,2,3
published:
  source: Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Figs. 5 and 6
  notes:
    - The paper prints only curves. A converged hierarchy gives 0.0706 at t = 1 and -0.1192 at t = 2.
    - The inchworm of order 1 fails after t = 1, and the bare series of any of these orders by t = 2.
  notReproduced:
    - Order 4, and times up to 5, for which the paper takes up to 1e8 samples.
