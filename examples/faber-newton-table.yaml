# The terms that one Faber or Newton series needs to propagate a weakly damped oscillator in one step.
title: Faber and Newton orders for one step
study: sweep
problem: damped-oscillator
set:
  - parameters.space.0.levels=128
  - 'parameters.constants={w: 0.02, gamma: 0.0002, alpha: 2}' # in atomic units
  - parameters.times=[100]
  - 'parameters.derived={energyError: abs(quanta/(alpha^2*exp(-gamma*t)) - 1)}'
  - 'options={step: 3000, tolerance: 1e-3}'
settings:
  over:
    - method=faber,newton
    - { path: parameters.times.0, values: [100, 400, 1000, 2000, 3000], name: span }
  diagnostics: [terms, steps]
  show: [terms, energyError]
published:
  source: Table 3.1 of a thesis chapter on the Faber method of Huisinga et al., J. Chem. Phys. 110, 5538 (1999)
  values:
    terms:
      faber: [277, 1059, 2509, 5249, 7795]
      newton: [273, 1067, 2545, 5662, null]
  notes:
    - The table asks for a relative error in the energy below 1e-4. Here each series stops by its own test, and energyError is measured against the closed form.
    - The grid and the initial state are not published. This takes 128 number states, and a coherent state with α = 2.
  notReproduced:
    - The table has no Newton order at 3000 a.u., where its series was less stable. This one converges.
