# Heat flows through a chain of four spins between a hot and a cold bath. The Redfield equation
# is built on the eigenstates of the whole chain; with equal temperatures the current vanishes.
title: Heat transport through a spin chain
model: open-system
parameters:
  space:
    - { name: s, levels: 2, count: 4 }
  constants: { h: 1, J: 0.1, hot: 2, cold: 0.5 }
  hamiltonian: sum(k, 0, 3, h/2*sz(s[k])) + sum(k, 0, 2, J*(sx(s[k])*sx(s[k+1]) + sy(s[k])*sy(s[k+1])))
  baths:
    - coupling: sx(s[0])
      density: { kind: ohmic, alpha: 0.01, cutoff: 10 }
      temperature: hot
    - coupling: sx(s[3])
      density: { kind: ohmic, alpha: 0.01, cutoff: 10 }
      temperature: cold
  steadyState: true
  observables:
    current: h*J*(sx(s[1])*sy(s[2]) - sy(s[1])*sx(s[2]))
    magnetisation:
      for: { site: [0, 3] }
      each: sz(s[site])
options:
  secular: false # the current lives in the coherences
