# The flux through the minimum of a damped harmonic well, which is known in closed form. There is no
# barrier, and so no rate constant.
title: Flux in a damped harmonic well
model: reaction-rate
parameters:
  particle: { mass: 1, potential: x^2/2, range: [-9, 9] }
  temperature: 0.5
  baths:
    - coupling: x
      density: { kind: ohmic, alpha: 0.5, cutoff: 2 }
      counterterm: true
  times: { to: 1, points: 5 }
options: { states: 8, slices: 2 }
