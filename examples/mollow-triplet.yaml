# Resonance fluorescence of a strongly driven atom, in the frame of the laser. The spectrum has
# side bands at ± the Rabi frequency, and the photons are antibunched: G2 starts at zero.
title: Mollow triplet
model: open-system
parameters:
  space:
    - { name: q, levels: 2 }
  constants: { rabi: 8, gamma: 1 }
  hamiltonian: rabi/2*sx(q)
  jumps:
    - sqrt(gamma)*sm(q)
  steadyState: true
  observables:
    excited: proj(q, 0)
  frequencies: { from: -15, to: 15, points: 301 }
  spectra:
    fluorescence:
      ops: [sp(q), sm(q)]
  taus: { to: 6, points: 241 }
  correlations:
    G2:
      ops: [sp(q), sp(q)*sm(q), sm(q)]
