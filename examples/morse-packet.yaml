# The bond starts 0.21 Å too short. Atomic units.
title: Compressed H2 in a Morse potential
model: path-propagator
parameters:
  mass: 918.5
  constants: { De: 0.16449, b: 1.05811 }
  potential: De*(exp(-2*b*x) - 2*exp(-b*x))
  range: [-1.5, 12]
  initial: { center: -0.39684, alpha: 18.393 }
  times: { to: 450, points: 91 }
