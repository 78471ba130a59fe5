title: Point, rank 2 and exact shifts 10 Å along a prolate Gaussian (Suturina and Kuprov, Fig. 2)
study: sweep
problem: prolate-label
set: ['parameters.field={center: [0, 0, 10], size: 1}']
settings:
  over:
    - { path: method, values: [pcs-point, pcs-multipole, pcs-exact] }
    - { path: options, values: [{}, { rank: 2 }, {}] }
  zip: true
  show: [pcs]
published:
  source: Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Fig. 2
  notes:
    - The paper finds that the anisotropy of the density adds over 1 ppm out to 10 Å. Rank 2 adds 1.15 ppm there, and all ranks 2.66.
    - The example prolate-label draws the field.
