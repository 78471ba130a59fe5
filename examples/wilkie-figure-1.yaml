title: State diffusion of the two-photon absorber (Wilkie and Çetinbaş, Fig. 1)
study: compare
problem: two-photon-absorber
settings:
  methods:
    - expm
    - { method: qsd-adaptive, options: { trajectories: 2000, step: 0.05 } }
published:
  source: Wilkie and Çetinbaş, Phys. Lett. A 337, 166 (2005), Fig. 1 of the preprint
  notes:
    - The paper prints no values. Its mean photon number follows the master equation.
  notReproduced:
    - The paper takes 50,000 trajectories at a tolerance of 1e-13, and this study 2,000 at 1e-8.
