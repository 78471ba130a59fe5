# Error against time (Fig. 4) and against α (Fig. 5), over the paper's 3×10⁵ a.u. It takes minutes.
# 1 a.u. is 0.02418884 fs.
title: Propagators on electron transfer (Kondov et al., Figs. 4 and 5)
study: benchmark
problem: electron-transfer
set: ['parameters.times={to: 7256.652, points: 101}']
settings:
  norm: kondov
  repeats: 1
  methods:
    - { method: cash-karp, over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] } } # RK-NR
    - { method: dopri5, over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] } } # for RK-NAG
    - { method: arnoldi, over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] } } # SIA
    - { method: symplectic, over: { step: [0.6, 0.3, 0.15] } } # SI
    - { method: chebyshev, over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] } } # CP
    - method: newton # NP
      options: { domain: rectangle }
      over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] }
    - label: chebyshev, 64 terms # 150 a.u.
      method: chebyshev
      options: { terms: 64 }
      over: { step: [3.62833] }
    - label: newton, 170 terms # 1500 a.u.
      method: newton
      options: { terms: 170, domain: rectangle }
      over: { step: [36.2833] }
    - label: newton, 50 terms # 100 a.u., the paper's arrows
      method: newton
      options: { terms: 50, domain: rectangle }
      over: { step: [2.41889] }
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), Figs. 4 and 5
  values:
    error: { 'chebyshev, 64 terms': [1e-8] }
    alpha:
      'chebyshev, 64 terms': [17.64]
      'newton, 170 terms': [4.685]
      'newton, 50 terms': [20.67]
  notes:
    - The paper prints no data for these figures. Its α follow from the terms and steps that it names.
    - Its damping constant fixes no rate, so the mode is damped at a tenth of its frequency.
    - Errors below about 1e-11 are at the level of the reference's rounding.
    - This norm sees only a part of the error, so a slope need not be the method's order. work-precision measures those.
  notReproduced:
    - The paper's Chebyshev series gets no better than 1e-8. This one has no such floor.
