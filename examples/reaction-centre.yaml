# Electron transfer by superexchange, with the parameters that Sim, Krilov and Berne print in
# J. Phys. Chem. A (2001). Every method for discrete states runs it: try `rholab compare reaction-centre`.
title: Charge separation in the photosynthetic reaction centre
model: reaction-rate
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  constants: { V: 6, freeEnergy: -400, displacement: 1 }
  space: [{ name: q, levels: 2 }]
  hamiltonian: freeEnergy*proj(q, 1) - V*sx(q)
  reactant: proj(q, 0)
  temperature: 300
  baths:
    - coupling: -displacement*sz(q)
      density: { kind: ohmic, alpha: 2.62, cutoff: 600 }
  times: { to: 72, points: 25 }
