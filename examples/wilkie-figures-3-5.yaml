title: Helium by stochastic Hartree products (Wilkie and Çetinbaş, Figs. 3–5)
study: compare
problem: helium
settings:
  methods:
    - full-ci
    - {
        method: stochastic-hartree,
        options: { trajectories: 5000, terms: 8, pair: dopri54, tolerance: 1e-6 },
      }
published:
  source: Wilkie and Çetinbaş, Phys. Lett. A 337, 166 (2005), Figs. 3–5 of the preprint
  notes:
    - As in the paper, the mean follows the exact autocorrelation, and less closely as time goes on.
  notReproduced:
    - The curves themselves. The paper's initial orbitals are random mixtures of 1s and 2s, which it does not give.
    - The paper takes 200,000 trajectories, and this study 5,000.
