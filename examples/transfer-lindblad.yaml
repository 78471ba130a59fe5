# transfer-one-mode with the damping of each well alone, in the rotating-wave approximation:
# Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), eq. 24, and the solid line of Fig. 3.
title: Electron transfer with one mode, in Lindblad form
model: open-system
method: jumps
parameters:
  space:
    - { name: el, levels: 2 } # donor, acceptor
    - { name: v, levels: 16 }
  constants:
    {
      reorganization: 3,
      bias: 2,
      v12: 1,
      damping: 0.1,
      temperature: 0.25,
      quanta: 1/(exp(1/temperature) - 1),
    }
  operators:
    hop: proj(el, 0, 1)*franckCondon(v, sqrt(reorganization))
  hamiltonian: bias*proj(el, 0) + n(v) + v12*(hop + dag(hop))
  jumps:
    - sqrt(damping*(quanta + 1))*a(v)
    - sqrt(damping*quanta)*dag(a(v))
  initial: displace(v, -0.5)*ket(0, 0)
  observables:
    donor: proj(el, 0)
  times: { to: 2*pi*5.8, points: 117 }
options:
  histogram: { observable: donor }
