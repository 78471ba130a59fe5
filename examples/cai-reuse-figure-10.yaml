title: Heun's and Euler's steps (Cai, Lu and Yang, Fig. 10)
study: sweep
problem: spin-boson-inchworm
set: ['options={ order: 3, samples: 10, replicas: 4 }']
settings:
  over:
    - method=dyson-reuse,inchworm-reuse
    - options.scheme=heun,euler
    - options.step=0.1,0.05
  diagnostics: [stepError]
  show: [stepError]
published:
  source: Cai, Lu and Yang, Fast algorithms of bath calculations (2022), Fig. 10
  notes:
    - The paper finds that Heun's steps converge at 0.05 for Dyson and at 0.1 for the inchworm, and Euler's at neither.
