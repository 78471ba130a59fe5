title: Linear and exponential growth of the sampling error (Cai, Lu and Yang, Fig. 4)
study: sweep
problem: sampled-hamiltonian
set: [method=sampled-rk, options.step=0.25, 'parameters.times={ to: 3, points: 13 }']
settings:
  over: ['parameters.constants.K=3,10']
  show: [meanSquareError]
published:
  source: Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Fig. 4
  notes:
    - The growth is linear at K = 3. At K = 10 the steps themselves are unstable, and it is exponential.
