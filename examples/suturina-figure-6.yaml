title: A point, multipoles and a density for one mobile label (after Suturina and Kuprov, Fig. 6)
study: sweep
problem: wandering-label
settings:
  over:
    - { path: method, values: [pcs-fit-point, pcs-fit-multipole, pcs-fit-density] }
  show: [rmsd, axial, rhombic]
published:
  source: Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Fig. 6
  notes:
    - As in the paper, a point fits poorly and a density well.
  notReproduced:
    - The measured shifts of Tm³⁺ calbindin come with Spinach, and not with Rholab, so these data are made up. The manual has the fits of the measured ones.
