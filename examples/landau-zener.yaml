# A qubit is swept through an avoided crossing. It stays in its diabatic state with the
# probability exp(−π·gap²/(2·speed)), which the curve approaches.
title: Landau–Zener transition
model: open-system
parameters:
  space:
    - { name: q, levels: 2 }
  constants:
    gap: 0.7
    speed: 1
    crossing: 30
  hamiltonian: speed*(t - crossing)/2*sz(q) + gap/2*sx(q)
  initial: ket(0)
  observables:
    diabatic: proj(q, 0)
  derived:
    formula: exp(-pi*gap^2/(2*speed))
  times: { to: 2*crossing, points: 601 }
