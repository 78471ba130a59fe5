title: Survival and revival of compressed H2 (Makri and Miller, Fig. 6)
study: compare
problem: morse-packet
set: ['parameters.times=[15, 30, 60, 200, 340, 374, 400]']
settings:
  budget: 0.5
  methods:
    - eigenbasis
    - { method: filinov-mc, options: { slices: 20, c: 0.5, cEnds: 0.03, samples: 40000 } }
published:
  source: Makri and Miller, J. Chem. Phys. 89, 2170 (1988), Fig. 6
  notes:
    - The paper has curves and no numbers, and omits the mass. This is the reduced mass of H2.
  notReproduced:
    - The paper's very small error bars at c = 0.2. With 20 slices that filter is several times noisier than the c = 0.5 used here.
