# The mechanics is heated, so only the cavity is expanded in moments.
title: Linearised optomechanics
model: open-system
parameters:
  space: [{ name: b, levels: 24 }, { name: c, levels: 12 }]
  constants: { gamma: 0.1, nth: 1, gLin: 0.25, gQuad: 0 }
  operators:
    V: gLin*(a(b) + dag(a(b))) + gQuad*(2*n(b) + a(b)^2 + dag(a(b))^2)
  hamiltonian: n(b) + V*(a(c) + dag(a(c)))
  jumps: [a(c), sqrt(gamma*(1 + nth))*a(b), sqrt(gamma*nth)*dag(a(b))]
  steadyState: true
  observables: { phonons: n(b), photons: n(c) }
  taus: { to: 30, points: 151 }
  correlations:
    xx: { ops: [x(b), x(b)] }
    pp: { ops: [p(c), p(c)] }
method: moments
options: { order: 3, tolerance: 1e-3 }
