title: Optomechanical correlations and spectra (Tokieda, Figs. 1 and 2)
study: sweep
problem: optomechanics
set:
  - options.order=4
  - parameters.space.0.levels=20
  - options.tolerance=0.1
  - 'parameters.frequencies={ from: -3, to: 3, points: 121 }'
  - 'parameters.spectra={ xSpectrum: { ops: [x(b), x(b)] }, pSpectrum: { ops: [p(c), p(c)] } }'
settings:
  over: ['parameters.constants.gQuad=0,0.025']
  show: [xx, pp, xSpectrum, pSpectrum]
published:
  source: Tokieda, Phys. Rev. A 109, 062228 (2024), Figs. 1 and 2
  notes:
    - The paper prints no values for these figures. Its S(ω) is half of ours at −ω, and its correlations have the means subtracted.
    - The mechanics has 20 levels here, where the paper has 24 and 30, and the order is 4, where it has 3 and 6.
    - As there, the quadratic coupling adds a small peak at twice the mechanical frequency.
