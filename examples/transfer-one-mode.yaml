# Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Figs. 2 to 6, in units of the
# mode's frequency. Each well has its own oscillator basis. The paper gives neither the number of
# levels nor the initial packet, which here lies a little above the crossing of the wells.
title: Electron transfer with one mode
model: open-system
parameters:
  space:
    - { name: el, levels: 2 } # donor, acceptor
    - { name: v, levels: 16 }
  constants: { reorganization: 3, bias: 2, v12: 1, damping: 0.1 }
  operators:
    shift: franckCondon(v, sqrt(reorganization))
    hop: proj(el, 0, 1)*shift
  hamiltonian: bias*proj(el, 0) + n(v) + v12*(hop + dag(hop))
  baths:
    - coupling: x(v)
      density: { kind: ohmic, alpha: exp(1)*damping, cutoff: 1 }
      temperature: 0.25
  initial: displace(v, -0.5)*ket(0, 0)
  observables:
    donor: proj(el, 0)
    position: x(v) + sqrt(2*reorganization)*proj(el, 1) # from the donor's minimum
    momentum: p(v)
  times: { to: 2*pi*2, points: 101 }
options:
  lambShift: false
