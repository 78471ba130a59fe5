# A symmetric two-level system with a tiny splitting, as in Bose and Makri, Int. J. Quantum Chem. 121 (2021).
# `kondo` is the dimensionless strength of the ohmic bath.
title: Deep proton tunnelling, from the reactive flux
model: reaction-rate
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  constants: { splitting: 0.00105, kondo: 0.5 }
  space: [{ name: q, levels: 2 }]
  hamiltonian: -splitting/2*sx(q)
  reactant: proj(q, 0)
  temperature: 300
  baths:
    - coupling: sz(q)
      density: { kind: ohmic, alpha: pi*kondo/2, cutoff: 500 }
  times: { to: 300, points: 51 }
method: nonequilibrium-flux
options: { step: 3 }
