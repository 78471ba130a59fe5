title: Moments against the full density matrix (Tokieda, Table I)
study: sweep
problem: optomechanics
set:
  - 'parameters.initial=ket(0, 0)'
  - parameters.steadyState=false
  - parameters.times=[30]
  - 'options={ tolerance: 1e-4 }'
  - parameters.correlations.xx.from=initial
  - parameters.correlations.pp.from=initial
settings:
  over: ['method=moments,faber']
  diagnostics: [seconds]
  show: [seconds, phonons, photons, xx, pp]
published:
  source: Tokieda, Phys. Rev. A 109, 062228 (2024), Table I
  notes:
    - The paper times single steps, and finds the moments 82 times as fast for xx and 28 times for pp.
    - These times are of whole runs from the ground state, and that of the moments includes its search for the order.
