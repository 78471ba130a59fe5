# Two states whose solvent coordinate has a different anharmonic potential in each, beside an ohmic bath.
title: Electron transfer in an anharmonic quantum solvent
model: reaction-rate
parameters:
  space: [{ name: q, levels: 2 }]
  hamiltonian: 0.2*sz(q) - 0.01*sx(q)
  reactant: proj(q, 0)
  temperature: 0.5
  solvent:
    statistics: quantum
    coordinates:
      - mass: 1
        potential:
          - (x + 0.5)^2 + 0.2*x^4
          - 0.6*(x - 0.6)^2 + 0.2*x^4
        range: [-4, 4]
  baths:
    - coupling: sz(q)
      density: { kind: ohmic, alpha: 0.4, cutoff: 1 }
  times: { to: 4, points: 17 }
options: { trajectories: 8000, memory: 1, modes: 40 }
