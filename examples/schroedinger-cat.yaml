# Two-photon drive and loss turn the vacuum into a cat state, whose Wigner function has negative
# fringes. The loss of single photons slowly wipes them out.
title: Cat state from two-photon loss
model: open-system
parameters:
  space:
    - { name: c, levels: 24 }
  constants: { alpha: 2, kappa2: 1, kappa1: 0.01 }
  jumps:
    - sqrt(kappa2)*(a(c)^2 - alpha^2)
    - sqrt(kappa1)*a(c)
  initial: ket(0)
  observables:
    parity: expm(i*pi*n(c))
  measures:
    purity: purity()
  times: { to: 3, points: 61 }
  wigner:
    part: c
    x: { from: -5, to: 5, points: 101 }
    p: { from: -3, to: 3, points: 61 }
