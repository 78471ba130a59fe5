# Put your own density here. With `--set options.scan=true` it names the cheapest decomposition.
title: An oscillator on an ohmic bath
model: bath-test
parameters:
  density: { kind: ohmic, alpha: pi/2, cutoff: 10 }
  temperature: 1
  frequencies: { from: -2.9, to: 5.9, points: 45 }
