title: Accuracy under a strong drive (Tokieda, Figs. 5 and 7)
study: compare
problem: qubit-readout
set: ['parameters.times=[0.05, 0.1, 0.2, 0.5, 1, 2, 3, 4, 6, 8, 10]']
settings:
  methods:
    - { label: Fock, method: moments, options: { displace: false, order: 120 } }
    - label: position
      method: moments
      options: { displace: false, basis: position, spacing: 0.05, extent: 15 }
    - { label: displaced, method: moments, options: { order: 120, tolerance: 1e-10 } }
published:
  source: Tokieda, Phys. Rev. A 109, 062228 (2024), Figs. 5 and 7
  values:
    deviation: { Fock: [1e-5], position: [1e-10] }
  notes:
    - The paper's values are orders of magnitude. The plateau of the Fock basis is rounding error, so its height varies.
    - The displacement is not in the paper. It also survives u = 4, where the paper's equations diverge at any order.
  notReproduced:
    - The runs in extended precision (Fig. 6) and the condition numbers of Fig. 8 are left out.
