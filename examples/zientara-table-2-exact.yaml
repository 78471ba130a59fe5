title: Triplet conversion against the mixing frequency, exactly (Zientara and Freed, Table II)
study: sweep
problem: triplet-conversion
set: [method=sle-analytic]
settings:
  over: ['parameters.mixing=1.6e-6,1.6e-4,1.6e-3,0.016,0.16,1.6,16,160']
  show: [singletYield]
published:
  source: Zientara and Freed, J. Chem. Phys. 70, 2587 (1979), Table II
  values:
    singletYield: [6.33e-4, 0.00636, 0.0203, 0.0657, 0.205, 0.497, 0.783, 0.924]
  notes:
    - At a mixing of 1.6 the closed form gives 0.4964, where 0.497 is printed.
