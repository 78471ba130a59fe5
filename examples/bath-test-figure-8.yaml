title: Two spins against the terms of their bath (Tokieda, Fig. 8)
study: sweep
problem: two-spins-thermalising
set: [options.depth=4, options.tolerance=0.1]
settings:
  over: ['options.terms=4,6,8']
  diagnostics: [bathTestError]
published:
  source: Tokieda, Phys. Rev. Research 7, 043178 (2025), Figs. 7 and 8
  notes:
    - The paper's stand-ins are (omega0, v0) = (0.6, 1.2) and (2.6, 2.1). Each run lists its own under bathTest in its diagnostics.
    - The paper uses depth 6. Depth 4 is about 0.014 off in the steady state.
  notReproduced:
    - The paper once prints 0.26 for the smallest Bohr frequency, which is 0.6.
    - The spectra of Fig. 8(c) are left out.
