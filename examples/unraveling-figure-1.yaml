title: Signed jumps on the damped oscillator (Kondov et al. 2003, Fig. 1)
study: compare
problem: redfield-oscillator
settings:
  methods:
    - expm
    - { label: 1000 trajectories, method: signed-jumps, options: { trajectories: 1000 } }
    - { label: 10000 trajectories, method: signed-jumps, options: { trajectories: 10000 } }
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 1
  notes:
    - The paper prints no values. It finds 10,000 trajectories too few.
    - These runs use the norm rates. The paper's are rates=trace, whose standard errors cannot be trusted here.
