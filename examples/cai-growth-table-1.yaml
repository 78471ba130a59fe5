title: The error of Heun's method with a sampled slope (Cai, Lu and Yang, Table 1)
study: sweep
problem: sampled-hamiltonian
set: [method=sampled-rk, 'parameters.times=[0.5, 1]']
settings:
  over: ['options.step=0.5,0.25,0.125,0.0625,0.03125,0.015625']
  show: [meanSquareError]
published:
  source: Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Table 1
  values:
    meanSquareError:
      [
        1.0917e-4,
        2.1940e-4,
        5.2721e-5,
        1.0593e-4,
        2.6257e-5,
        5.2776e-5,
        1.3027e-5,
        2.6039e-5,
        6.5086e-6,
        1.3013e-5,
        3.2579e-6,
        6.5124e-6,
      ]
  notes:
    - With 1000 replicas, each of our values has a standard error of 4.5%.
