# Small enough for dense diagonalisation, which the studies take as the exact answer.
title: The flux between two states that share one mode
model: reaction-rate
parameters:
  space: [{ name: q, levels: 2 }]
  hamiltonian: 0.3*sz(q) - 0.2*sx(q)
  reactant: proj(q, 0)
  temperature: 0.6
  baths:
    - coupling: sz(q)
      density: { kind: modes, omega: [1], g: [0.6] }
  times: { to: 1.5, points: 7 }
