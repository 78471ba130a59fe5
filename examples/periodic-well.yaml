# Hydrogen in a periodic potential, with a super-ohmic bath. The reactants are the well left of x = 0.
# The potential stands in for that of Topaler and Makri (1993), who do not print theirs.
title: Hydrogen in a periodic potential
model: reaction-rate
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  constants: { V0: 2876.3, a: 1.81388, periods: 1 }
  particle:
    mass: 1837
    potential: V0/2*(1 + cos(2*pi*x/a))
    range: [-periods*a, periods*a]
    reactantFrom: -a
  temperature: 100
  baths:
    - coupling: x
      density: { kind: ohmic, alpha: 5.19, s: 3, cutoff: 50 }
      counterterm: true
method: dvr-quapi
options: { states: 6, thermalSlices: 6 }
