# The spectrum of q diverges at ω = 0, which no sum of exponentials can follow all the way.
title: An oscillator on a sub-ohmic bath
model: bath-test
parameters:
  density: { kind: ohmic, alpha: pi/2, cutoff: 10, s: 0.5 }
  temperature: 0.1
  frequencies: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 2, 3, 4, 6]
options: { tolerance: 0.01 }
