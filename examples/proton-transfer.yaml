# A proton in a double well with ohmic friction, as in Sim, Krilov and Berne, J. Phys. Chem. A (2001).
# `transmission` is the rate over that of classical transition-state theory.
title: Proton transfer in a double well
model: reaction-rate
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  constants: { Eb: 2085, x0: 1.996958, friction: 1 }
  particle:
    mass: 1836
    potential: Eb*((x/x0)^2 - 1)^2
    range: [-4.5, 4.5]
  temperature: 300
  baths:
    - coupling: x
      density: { kind: ohmic, alpha: 4.1827*friction, cutoff: 500 }
      counterterm: true
  times: { to: 40, points: 11 }
method: dvr-quapi
options: { states: 20, slices: 3, thermalSlices: 5, ends: point }
