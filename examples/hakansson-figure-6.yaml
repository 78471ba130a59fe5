title: A nitroxide by trajectories and by eigenfunctions (Håkansson and Nair, Fig. 6)
study: compare
problem: nitroxide-trajectories
settings:
  methods: [sle-i2, sle-fokker-planck]
published:
  source: Håkansson and Nair, Phys. Chem. Chem. Phys. 13, 9578 (2011), Fig. 6
  notes:
    - The paper prints no data, and finds that the two agree. It averages 500,000 trajectories.
    - It keeps the non-secular terms. For that, set parameters.terms=secular-isotropic, which needs much shorter steps.
