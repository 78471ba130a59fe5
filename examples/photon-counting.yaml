# A driven atom that now and then falls into a dark level, so that its fluorescence blinks.
title: Quantum jumps of a three-level atom
model: open-system
method: jumps
parameters:
  space: [{ name: atom, levels: 3 }] # ground, bright, dark
  hamiltonian: proj(atom, 0, 1) + proj(atom, 1, 0)
  jumps:
    - proj(atom, 0, 1)
    - sqrt(0.15)*proj(atom, 2, 1)
    - sqrt(0.1)*proj(atom, 0, 2)
  initial: ket(0)
  countJumps: true
  observables:
    bright: proj(atom, 1)
  times: { to: 30, points: 301 }
options:
  keepTrajectories: 2
  histogram: { observable: bright }
