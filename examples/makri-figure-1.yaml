title: The two-slice kernel as the filter grows stronger (Makri and Miller, Fig. 1)
study: sweep
problem: barrier-kernel
set: [method=filinov-mc, 'options={slices: 2, samples: 50000, errors: none}']
settings:
  over: ['options.c=0.05,0.5,1']
published:
  source: Makri and Miller, J. Chem. Phys. 89, 2170 (1988), Fig. 1
  notes:
    - The paper has curves and no numbers. As there, c = 0.05 follows the exact integral, and c = 1 stationary phase.
    - The example barrier-kernel is that exact integral.
  notReproduced:
    - Eq. 4.4 of the paper lacks a factor exp(−iπ/4), which its modulus does not show.
