# A proton starts in the harmonic ground state of one well. Atomic units.
title: Tunnelling of a packet out of one well
model: path-propagator
parameters:
  mass: 1837
  constants: { a0: 0.02, c0: 0.04 }
  potential: -a0*x^2/2 + c0*x^4/4
  range: [-2.5, 2.5]
  initial: { center: 0.70711, alpha: 8.57 }
  times: { to: 4000, points: 81 }
