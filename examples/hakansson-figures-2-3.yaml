title: Norm drift, error and time against the step (Håkansson and Nair, Figs. 2 and 3)
study: sweep
problem: copper-planar
set: ['parameters.times={to: 60, points: 6}', options.trajectories=8]
settings:
  over:
    - { path: method, values: [sle-i2, sle-i1, sle-e2, sle-e1, sle-exponential] }
    - options.step=0.05:0.00625:4:log
  diagnostics: [normDrift, stepError, seconds]
  show: [normDrift, stepError, seconds]
published:
  source: Håkansson and Nair, Phys. Chem. Chem. Phys. 13, 9578 (2011), Figs. 2 and 3
  notes:
    - The paper prints no data. It finds that the error of the norm is of order 2 for I2, 1 for I1 and near 3 for E2.
    - It gives neither D nor this system's hyperfine tensor. D is 1/(4τ), and the tensor is that of its nitrogens.
    - stepError is the change at a quarter of the step, over only eight paths, so much of it is scatter. hakansson-figure-4 has the true errors.
    - Most of these steps are too long on purpose, and draw warnings.
  notReproduced:
    - I1 shows its first order only at far shorter steps. At these it loses most of the norm.
