title: Signed jumps on electron transfer (Kondov et al. 2003, Figs. 2 and 6)
study: compare
problem: transfer-one-mode
settings:
  methods:
    - faber
    - { method: signed-jumps, options: { trajectories: 500 } }
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Figs. 2 and 6
  notes:
    - The paper prints no values, and gives neither its initial packet nor its basis.
    - Position and momentum are shown against time, and not against each other.
  notReproduced:
    - The paper's 500 trajectories suffice over many periods. Here the noise grows too fast for that, so two are shown.
