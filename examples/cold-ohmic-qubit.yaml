# A qubit in an ohmic bath at zero temperature, whose memory fades only as 1/t². The Kondo parameter is xi.
title: Ohmic spin-boson model at zero temperature
model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  constants: { xi: 0.1 }
  hamiltonian: 0.5*sx(q)
  baths:
    - coupling: sz(q)
      density: { kind: ohmic, alpha: pi*xi/2, cutoff: 5 }
      temperature: 0
  initial: ket(0)
  observables:
    z: sz(q)
  times: { to: 8, points: 41 }
method: tempo
