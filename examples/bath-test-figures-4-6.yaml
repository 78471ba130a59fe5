title: Fits of a sub-ohmic bath (Tokieda, Figs. 4–6)
study: sweep
problem: sub-ohmic-bath-test
set:
  - options.fitTime=200
  - options.fitStep=0.01
  - options.fitFrequency=300
  - options.fitLowFrequency=0.00042
  - options.tolerance=1
settings:
  over: ['options.decomposition=esprit,aaa', 'options.terms=14,18,22,26,30']
  diagnostics: [spectrumError]
  show: [deltaC, deltaQ2, deltaP2, spectrumError]
published:
  source: Tokieda, Phys. Rev. Research 7, 043178 (2025), Figs. 4–6
  notes:
    - The paper prints no values for these figures. As there, ESPRIT gets the variances right but misses the spectrum near ω = 0, and AAA does the opposite.
