title: Helium in four s shells
model: two-electron
parameters:
  atom: { charge: 2, shells: 4 }
  initial:
    - { up: [0.8, 0.3], down: [0.2, 0.4*i] }
    - { up: [0.4, -0.2], down: [0.7, 0.5] }
  times: { to: 5, points: 101 }
  energies: { from: -5, to: 0, points: 101 }
