title: The variance of the inchworm against step and samples (Cai, Lu and Yang, Table 2)
study: sweep
problem: spin-boson-inchworm
set:
  - 'parameters.constants={ bias: 0.1, xi: 0.6, cutoff: 3, modes: 200, T: 0.2 }'
  - 'parameters.times=[0.5, 1]'
  - method=inchworm-direct
  - 'options={ order: 2, replicas: 500, variance: true, checkOrder: false }'
settings:
  over: ['options.step=0.0625,0.05,0.25,0.25', 'options.samples=2,2,8,32']
  zip: true
  show: [szVariance]
published:
  source: Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Table 2
  values:
    szVariance: [0.0263, 0.0915, 0.0214, 0.0728, 0.0237, 0.0886, 0.0059, 0.0217]
  notes:
    - The variance goes as step/samples.
  notReproduced:
    - With a step of 1/4, the variance at t = 0.5 is about 15% above the printed one.
