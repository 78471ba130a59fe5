title: A squeezed, moving packet in a harmonic well
model: path-propagator
parameters:
  mass: 1.3
  potential: 0.65*x^2
  range: [-9, 9]
  initial: { center: 1, alpha: 2, momentum: 0.7 }
  times: { to: 7, points: 15 }
