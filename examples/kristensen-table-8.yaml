title: Cost of automatic steps against the jump rate (Kristensen et al., Table VIII)
study: sweep
problem: deuteron-crystal
set: ['options={tolerance: 1e-4}']
settings:
  over:
    - method=mas-rk3,mas-rk4,mas-butcher5,mas-gauss4,mas-radau1,mas-lobatto4,mas-pade3,mas-lawson3,mas-lawson4,mas-lawson5
    - parameters.exchange.rate=1e2:1e9:8:log
  diagnostics: [steps, errorEstimate]
  show: [steps, errorEstimate]
published:
  source: Kristensen, Hoatson and Vold, J. Comput. Phys. 170, 415 (2001), Table VIII
  values: {}
  notes:
    - From 1e2/s to 1e9/s the paper's times grow 184, 277, 314, 5.6, 141, 187, 4.2, 1.16, 1.11 and 1.25 times, in the order of the methods here.
    - For the first seven methods, our counts of steps grow 1.5 to 3 times as much as those times, and in nearly the same order.
  notReproduced:
    - The flat cost of the three modified schemes. Here their steps grow about tenfold, and they are still wrong by up to 0.09.
