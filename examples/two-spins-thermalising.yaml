# The coupling conserves the total spin, so the steady state depends on the initial one.
title: Two spins in one ohmic bath, with a test of its decomposition
model: open-system
parameters:
  space: [{ name: s1, levels: 2 }, { name: s2, levels: 2 }]
  hamiltonian: 0.5*(sz(s1) + sz(s2)) + 0.4*(sx(s1)*sx(s2) + sy(s1)*sy(s2) + sz(s1)*sz(s2))
  baths:
    - coupling: sx(s1) + sx(s2)
      density: { kind: ohmic, alpha: 0.1*pi, cutoff: 10 }
      temperature: 1
      counterterm: true
  initial: ket(1, 1)
  observables:
    sz: sz(s1)
    xx: sx(s1)*sx(s2)
    yy: sy(s1)*sy(s2)
    zz: sz(s1)*sz(s2)
  times: { to: 10, points: 51 }
method: heom
options:
  {
    decomposition: esprit,
    terms: 8,
    depth: 5,
    fitTime: 20,
    fitStep: 0.01,
    tolerance: 0.03,
    bathTest: true,
  }
