title: State diffusion of the measured cascade (Wilkie and Çetinbaş, Fig. 2)
study: compare
problem: measured-cascade
settings:
  methods:
    - expm
    - {
        method: qsd-adaptive,
        options: { trajectories: 500, step: 0.02, pair: dopri54, tolerance: 1e-5 },
      }
published:
  source: Wilkie and Çetinbaş, Phys. Lett. A 337, 166 (2005), Fig. 2 of the preprint
  notes:
    - The paper prints no values. Its mean photon number follows the master equation.
    - The paper's 11 levels are kept, though the top one fills enough to draw a warning.
  notReproduced:
    - This study takes far fewer trajectories than the paper, at a looser tolerance.
