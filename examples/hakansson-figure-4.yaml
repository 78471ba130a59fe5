# For the paper's 5184 elements, add its two nitrogens to the nuclei.
title: Error against steps and time for the five schemes (Håkansson and Nair, Fig. 4)
study: benchmark
problem: copper-path
set: [options.checkStep=false]
settings:
  tolerance: 1e-3
  repeats: 1
  methods:
    - { method: sle-i2, over: { step: [0.01, 0.005, 0.001, 0.0005, 0.0001] } }
    - { method: sle-i1, over: { step: [0.005, 0.001, 0.0005, 0.0001, 0.00005] } }
    - { method: sle-e2, over: { step: [0.005, 0.001, 0.0005, 0.0001, 0.00005] } }
    - { method: sle-e1, over: { step: [0.005, 0.001, 0.0005, 0.0001, 0.00005] } }
    - { method: sle-exponential, over: { step: [0.005, 0.001, 0.0005, 0.0001, 0.00005] } }
published:
  source: Håkansson and Nair, Phys. Chem. Chem. Phys. 13, 9578 (2011), Fig. 4
  values:
    order: { sle-i2: [2], sle-i1: [1], sle-e2: [2], sle-e1: [1], sle-exponential: [2] }
  notes:
    - The published orders are the weak orders that the paper states. Here one given path is followed, so that no sampling error hides them.
  notReproduced:
    - E2 and the exponential are of first order, since they leave out the change of the Hamiltonian within a step.
