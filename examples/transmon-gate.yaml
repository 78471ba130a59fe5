# A Gaussian π pulse on a 5 GHz transmon, with no rotating-wave approximation. The derivative
# quadrature (DRAG) keeps the population out of level 2: set drag to 0 to see the difference.
title: π pulse on a transmon
model: open-system
parameters:
  units: { energy: GHz, time: ns }
  space:
    - { name: q, levels: 5 }
  constants:
    f: 5
    anharmonicity: -0.25
    T1: 30000
    width: 2
    drag: 0.5
    s: (t - 4*width)/width
    envelope: hbar*pi/(sqrt(2*pi)*width)*exp(-s^2/2) # of area π
    quadrature: drag*hbar/anharmonicity*s/width*envelope
    signal: envelope*cos(f*t/hbar) + quadrature*sin(f*t/hbar)
  hamiltonian: f*n(q) + anharmonicity/2*n(q)*(n(q) - 1) + signal*(a(q) + dag(a(q)))
  jumps:
    - sqrt(1/T1)*a(q)
  initial: ket(0)
  observables:
    ground: proj(q, 0)
    excited: proj(q, 1)
    leaked: proj(q, 2)
  times: { to: 8*width, points: 241 }
