# Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 1.
# The damping rate Γ is J(ω), so alpha is eΓ/ω where the cutoff is ω.
title: Damped oscillator in Redfield theory
model: open-system
parameters:
  space: [{ name: v, levels: 10 }]
  constants: { damping: 0.1 }
  hamiltonian: n(v)
  baths:
    - coupling: x(v)
      density: { kind: ohmic, alpha: exp(1)*damping, cutoff: 1 }
      temperature: 0.25
  initial: ket(3)
  observables:
    p0: proj(v, 0)
    p1: proj(v, 1)
    p2: proj(v, 2)
    p3: proj(v, 3)
  times: { to: 12, points: 49 }
options:
  lambShift: false
