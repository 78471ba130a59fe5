# The one mode that stands for those of transfer-two-modes: Kondov, Kleinekathöfer and Schreiber,
# J. Chem. Phys. 119, 6635 (2003), eq. 35 and Fig. 7. Without damping, the donor revives at 110 fs.
title: Electron transfer with one effective mode
model: open-system
parameters:
  units: { energy: eV, time: fs, temperature: K }
  space:
    - { name: el, levels: 2 } # donor, acceptor
    - { name: v, levels: 24 }
  constants:
    wu: 0.07
    wv: 0.18
    lambdaU: 0.33
    lambdaV: 0.82
    w: (lambdaU*wu^2 + lambdaV*wv^2)/(lambdaU*wu + lambdaV*wv)
    lambda: (lambdaU*wu + lambdaV*wv)/w
    bias: 0.2
    v12: 0.1
    damping: 0.007
  operators:
    hop: proj(el, 0, 1)*franckCondon(v, sqrt(lambda/w))
  hamiltonian: bias*proj(el, 0) + w*n(v) + v12*(hop + dag(hop))
  baths:
    - coupling: x(v)
      density: { kind: ohmic, alpha: exp(1)*damping/w, cutoff: w }
      temperature: 295
  initial: ket(0, 0)
  observables:
    donor: proj(el, 0)
  times: { to: 250, points: 251 }
options:
  lambShift: false
