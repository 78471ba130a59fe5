title: Electron transfer with an effective mode (Kondov et al. 2003, Fig. 7)
study: sweep
problem: transfer-effective-mode
settings:
  over: ['parameters.constants.damping=0,0.007']
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 7
  notes:
    - The paper prints no values. Its effective mode brings the population back at about 110 fs, as here.
    - The figure's other curve, with two modes in 512 states, is the example transfer-two-modes.
  notReproduced:
    - With two modes the paper finds a fast transfer, and recurrences below 50%. Its parameters give a slow one here.
