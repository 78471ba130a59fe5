# Electron transfer between two centres along one damped reaction coordinate, after a vertical
# excitation: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), Table I.
# The paper's damping constant fixes no rate, so the mode is damped at a tenth of its frequency.
title: Two-centre electron transfer
model: open-system
parameters:
  units: { energy: eV, time: fs, temperature: K }
  space:
    - { name: el, levels: 2 } # donor, acceptor
    - { name: v, levels: 16 } # the levels of each centre's own well
  constants:
    U1: 0.25
    U2: 0.05
    w: 0.1
    v12: 0.1
    q1: 0.125 # the minima, in Å from that of the ground state
    q2: 0.363
    length: 0.0644202 # √(2ħ/Mω) for 20 proton masses, in Å
  operators:
    hop: proj(el, 0, 1)*franckCondon(v, (q2 - q1)/length)
  hamiltonian: U1*proj(el, 0) + U2*proj(el, 1) + w*(n(v) + 0.5) + v12*(hop + dag(hop))
  baths:
    - coupling: x(v)
      density: { kind: ohmic, alpha: exp(1)/10, cutoff: w }
      temperature: 298
  initial: franckCondon(v, -q1/length)*ket(0, 0)
  observables:
    donor: proj(el, 0)
    position: x(v)
  times: { to: 150, points: 151 }
options:
  lambShift: false # the Redfield equation as the paper has it
