title: Time of one crystallite against the number of sites (Kristensen et al., Table II)
study: sweep
problem: deuteron-crystal
set: ['options={step: 0.4}', 'parameters.times={to: 1998, points: 1000}']
settings:
  over:
    - method=mas-rk3,mas-rk4,mas-butcher5,mas-gauss4
    - parameters.sites.0.fold=2,6,10
  diagnostics: [seconds]
  show: [seconds]
published:
  source: Kristensen, Hoatson and Vold, J. Comput. Phys. 170, 415 (2001), Table II
  values:
    seconds:
      [
        0.0059,
        0.0278,
        0.0866,
        0.0075,
        0.0357,
        0.1121,
        0.0113,
        0.0554,
        0.175,
        0.0336,
        0.1933,
        0.5832,
      ]
  notes:
    - The paper timed a Pentium II, so only ratios compare. Ours include the set-up, and a second run with shorter steps for the error estimate.
