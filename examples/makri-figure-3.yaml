title: Survival of a broad packet in a double well (Makri and Miller, Fig. 3)
study: compare
problem: double-well-packet
set:
  [
    parameters.initial.alpha=2,
    'parameters.range=[-4, 4.5]',
    'parameters.times={to: 600, points: 7}',
  ]
settings:
  budget: 0.5
  methods:
    - eigenbasis
    - { method: filinov-mc, options: { slices: 6, c: 0.2, samples: 100000 } }
published:
  source: Makri and Miller, J. Chem. Phys. 89, 2170 (1988), Fig. 3
  notes:
    - The paper has curves and no numbers, and gives neither its slices nor cEnds.
