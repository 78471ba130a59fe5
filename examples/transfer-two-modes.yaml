# Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 7, which has 5000 trajectories.
# The paper finds a fast transfer with recurrences below 50%. These parameters give a slow one. The run
# stops at 120 fs; by 250 fs the noise of signed jumps would swamp the result.
title: Electron transfer with two modes, in 512 states
model: open-system
method: signed-jumps
parameters:
  units: { energy: eV, time: fs, temperature: K }
  space:
    - { name: el, levels: 2 } # donor, acceptor
    - { name: u, levels: 16 }
    - { name: v, levels: 16 }
  constants:
    { wu: 0.07, wv: 0.18, lambdaU: 0.33, lambdaV: 0.82, bias: 0.2, v12: 0.1, damping: 0.007 }
  operators:
    hop: proj(el, 0, 1)*franckCondon(u, sqrt(lambdaU/wu))*franckCondon(v, sqrt(lambdaV/wv))
  hamiltonian: bias*proj(el, 0) + wu*n(u) + wv*n(v) + v12*(hop + dag(hop))
  baths:
    - coupling: x(u)
      density: { kind: ohmic, alpha: exp(1)*damping/wu, cutoff: wu }
      temperature: 295
    - coupling: x(v)
      density: { kind: ohmic, alpha: exp(1)*damping/wv, cutoff: wv }
      temperature: 295
  initial: ket(0, 0, 0)
  observables:
    donor: proj(el, 0)
  times: { to: 120, points: 25 }
options:
  lambShift: false
  trajectories: 200
