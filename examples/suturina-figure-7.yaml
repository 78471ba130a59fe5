title: Three peaks reconstructed with each operator (Suturina and Kuprov, Fig. 7)
study: sweep
problem: three-gaussians
settings:
  over:
    - { path: options.operator, values: [direct, fft, finite-difference] }
  show: [densityAt, rmsd]
published:
  source: Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Fig. 7
  notes:
    - The true density is 0.0219 Å⁻³ at each probe. The example three-gaussians draws a section.
  notReproduced:
    - The paper has 100 nuclei, and does not give its tensor, its λ or its grid. This has 400.
