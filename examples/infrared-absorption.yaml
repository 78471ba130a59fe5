# The absorption of a warm, damped anharmonic vibration: the fundamental, and to its red the hot
# bands that start from excited levels.
title: Infrared absorption with hot bands
model: open-system
parameters:
  units: { energy: cm^-1, time: ps, temperature: K }
  space:
    - { name: v, levels: 10 }
  constants:
    w: 400
    anharmonicity: 12
    T: 300
    gamma: 0.1
    thermalQuanta: 1/(exp(w/(kB*T)) - 1)
  hamiltonian: w*n(v) - anharmonicity/2*n(v)*(n(v) - 1)
  jumps:
    - sqrt(gamma*(1 + thermalQuanta))*a(v)
    - sqrt(gamma*thermalQuanta)*dag(a(v))
  frequencies: { from: 350, to: 420, points: 561 }
  absorption:
    dipole: x(v)
