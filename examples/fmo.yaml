# Energy transfer through the Fenna–Matthews–Olson complex: the Hamiltonian of Adolphs and Renger,
# Biophys. J. 91, 2778 (2006), and the baths of Ishizaki and Fleming, PNAS 106, 17255 (2009).
title: FMO complex at 300 K
model: open-system
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  space: [{ name: s, levels: 7 }]
  hamiltonian:
    - [200, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9]
    - [-87.7, 320, 30.8, 8.2, 0.7, 11.8, 4.3]
    - [5.5, 30.8, 0, -53.5, -2.2, -9.6, 6]
    - [-5.9, 8.2, -53.5, 110, -70.7, -17, -63.3]
    - [6.7, 0.7, -2.2, -70.7, 270, 81.1, -1.3]
    - [-13.7, 11.8, -9.6, -17, 81.1, 420, 39.7]
    - [-9.9, 4.3, 6, -63.3, -1.3, 39.7, 230]
  baths:
    - for: { k: [0, 6] }
      each:
        coupling: proj(s, k)
        density: { kind: drude, lambda: 35, gamma: 106.18 }
        temperature: 300
  initial: ket(0)
  observables:
    population:
      for: { site: [0, 6] }
      each: proj(s, site)
  times: { to: 1000, points: 101 }
options:
  tolerance: 0.01
