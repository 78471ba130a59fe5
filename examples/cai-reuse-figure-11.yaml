title: The share of bath evaluations that reuse saves (Cai, Lu and Yang, Figs. 3, 7 and 11)
study: sweep
problem: spin-boson-inchworm
set: ['options={ order: 1, samples: 2, replicas: 2 }', 'parameters.times=[1]']
settings:
  over:
    - method=dyson-reuse,inchworm-reuse
    - options.step=0.1,0.04,0.02,0.01
  diagnostics: [saving]
  show: [saving]
published:
  source: Cai, Lu and Yang, Fast algorithms of bath calculations (2022), Eqs. 38 and 65 for m = 1
  values:
    saving: [0.8182, 0.9231, 0.9608, 0.9802, 0.8182, 0.9231, 0.9608, 0.9802]
  notReproduced:
    - The timings of Tables 1 and 2.
