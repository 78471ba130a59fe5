title: Survival in one well of two (Makri and Miller, Fig. 2)
study: compare
problem: double-well-packet
set: ['parameters.times={to: 600, points: 7}']
settings:
  budget: 0.5
  methods:
    - eigenbasis
    - { method: filinov-mc, options: { slices: 4, c: 0.1, cEnds: 0.02, samples: 100000 } }
published:
  source: Makri and Miller, J. Chem. Phys. 89, 2170 (1988), Fig. 2
  notes:
    - The paper has curves and no numbers, and gives neither its slices nor cEnds.
  notReproduced:
    - Only the early times. Later the filter misses part of the tunnelling, and a weaker one is lost in noise.
