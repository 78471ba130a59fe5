# The double well of `proton-transfer` at 200 K. The flux is computed only up to ħ/k_BT, and continued.
title: A proton's rate from a short flux, by maximum entropy
model: reaction-rate
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  constants: { Eb: 2085, x0: 1.996958, friction: 0.3752 }
  particle:
    mass: 1836
    potential: Eb*((x/x0)^2 - 1)^2
    range: [-4.5, 4.5]
  temperature: 200
  baths:
    - coupling: x
      density: { kind: ohmic, alpha: 4.1827*friction, cutoff: 500 }
      counterterm: true
  times: { to: 120, points: 61 }
method: stacem
options: { states: 12, slices: 2, dataPoints: 12 }
