title: Dyson and inchworm at two couplings (Cai, Lu and Yang, Fig. 9)
study: sweep
problem: spin-boson-inchworm
set: ['options={ step: 0.05, order: 6, bathScale: 0.1, samples: 10, replicas: 8 }']
settings:
  over:
    - parameters.constants.xi=0.2,0.4
    - method=dyson-reuse,inchworm-reuse
published:
  source: Cai, Lu and Yang, Fast algorithms of bath calculations (2022), Fig. 9
  notes:
    - The paper prints only curves. A converged hierarchy gives -0.3195 at t = 3 for xi = 0.2, and -0.6134 for 0.4.
  notReproduced:
    - The paper takes 1e5 samples for Dyson and 1e4 for the inchworm, so Dyson's curve departs earlier here.
