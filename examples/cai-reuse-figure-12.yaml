title: The spread against the samples (Cai, Lu and Yang, Fig. 12)
study: sweep
problem: spin-boson-inchworm
set:
  - 'parameters.constants={ bias: 1, xi: 0.1, cutoff: 1, modes: 400, T: 5 }'
  - 'parameters.times=[1]'
  - 'options={ step: 0.1, order: 3, bathScale: 0.3, replicas: 100 }'
settings:
  over:
    - method=dyson-reuse,inchworm-reuse
    - options.samples=1,4,16
  diagnostics: [largestStderr]
  show: [largestStderr]
published:
  source: Cai, Lu and Yang, Fast algorithms of bath calculations (2022), Fig. 12
  notes:
    - Four times the samples halve the spread.
