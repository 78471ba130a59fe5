# A Kerr cavity under a weak drive holds one photon at most, so g2 falls far below 1.
# Try: rholab sweep photon-blockade --over parameters.constants.detuning=-12:4:81
title: Photon blockade in a Kerr cavity
model: open-system
parameters:
  space:
    - { name: c, levels: 8 }
  constants: { detuning: 0, kerr: 10, drive: 0.4, kappa: 1 }
  operators:
    pair: dag(a(c))^2*a(c)^2
  hamiltonian: detuning*n(c) + kerr/2*pair + drive*(a(c) + dag(a(c)))
  jumps:
    - sqrt(kappa)*a(c)
  steadyState: true
  observables:
    photons: n(c)
    pairs: pair
  derived:
    g2: pairs/photons^2
