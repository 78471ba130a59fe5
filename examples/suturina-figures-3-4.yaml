title: Point and multipole fits around four Gaussians (Suturina and Kuprov, Figs. 3 and 4)
study: sweep
problem: four-gaussians
set: [method=pcs-fit-multipole]
settings:
  over:
    - { path: options.rank, values: [0, 2, 3, 4] }
  show: [q, axial, rhombic]
published:
  source: Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Figs. 3 and 4
  notes:
    - Rank 0 is the point fit. The true tensor has axial -45 and rhombic -10. The paper finds a point fit within about 5% of it, even at 4 Å.
  notReproduced:
    - The paper averages 50 draws of the centres, which it does not list, and varies the radius of the shell. This is one draw, at 4 to 5 Å.
