# A superconducting qubit under a resonant microwave drive, with no rotating-wave approximation.
title: Rabi oscillation in laboratory units
model: open-system
parameters:
  units: { energy: GHz, time: ns } # an energy of 5 means h × 5 GHz
  space:
    - { name: q, levels: 2 }
  constants: { f: 5, rabi: 0.05, T1: 80, Tphi: 60 }
  hamiltonian: f/2*sz(q) + rabi*cos(f*t/hbar)*sx(q)
  jumps:
    - sqrt(1/T1)*sm(q)
    - sqrt(1/(2*Tphi))*sz(q)
  initial: ket(1)
  observables:
    excited: proj(q, 0)
  times: { to: 100, points: 201 }
