title: Triplet conversion against the mixing frequency, on 70 nodes (Zientara and Freed, Table II)
study: sweep
problem: triplet-conversion
set:
  - method=sle-finite-element
  - 'options={nodes: 70, innerStep: 0.03125, growth: 1.25, outer: collecting}'
settings:
  over: ['parameters.mixing=1.6e-6,1.6e-4,1.6e-3,0.016,0.16,1.6,16,160']
  show: [singletYield]
published:
  source: Zientara and Freed, J. Chem. Phys. 70, 2587 (1979), Table II
  values:
    singletYield: [6.29e-4, 0.00633, 0.0202, 0.0654, 0.204, 0.495, 0.782, 0.925]
  notReproduced:
    - The finite-difference column, which the paper quotes from earlier work without its mesh.
