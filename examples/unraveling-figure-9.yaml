# The basis is twice the levels of one well.
title: Cost against the size of the basis (Kondov et al. 2003, Fig. 9)
study: benchmark
problem: transfer-one-mode
set: ['parameters.times=[0, 1, 2]']
settings:
  norm: max
  tolerance: 0.2
  repeats: 1
  budget: 120
  size: parameters.space.1.levels=16,32,64,128
  methods:
    - { method: arnoldi, over: { tolerance: [1e-4] } }
    - { method: signed-jumps, over: { trajectories: [500] } }
    - { method: jumps, options: { secular: true }, over: { trajectories: [500] } }
    - { method: vwp, over: { tolerance: [1e-3] } }
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 9
  values:
    sizeExponent: { arnoldi: [3.2], signed-jumps: [2.3] }
  notes:
    - The paper's 500 trajectories overtake Arnoldi at about 212 states. The crossing depends on the machine.
    - jumps solves the secular equation here, where the paper has that of transfer-lindblad.
