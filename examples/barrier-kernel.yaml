# Three stationary points share this integral of one variable.
title: Propagator at the top of a double well, with two slices
model: path-propagator
parameters:
  mass: 1837
  constants: { a0: 0.02, c0: 0.04 }
  potential: -a0*x^2/2 + c0*x^4/4
  range: [-2.5, 2.5]
  kernel: { from: 0, to: 0 }
  times: { from: 400, to: 1500, points: 12 }
method: sliced-quadrature
options: { slices: 2 }
