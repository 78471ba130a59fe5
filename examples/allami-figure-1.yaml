# At 0.5 T/m the echo is exp(−b·D), with b = 3.5307e9 s/m². So each run recovers D = −ln(Im signal)/b.
title: Diffusion against the grid and the stencil (Allami et al., Fig. 1)
study: sweep
problem: stejskal-tanner
set: [method=mri-polyadic, 'parameters.scan.g=[0.5]', options.checkGrid=false]
settings:
  over: ['options.stencil=3,5,7', 'options.points=2000,5000,10000']
  show: [signal]
published:
  source: Allami, Concilio, Lally and Kuprov, Sci. Adv. 5, eaaw8962 (2019), Fig. 1
  notes:
    - The exact echo is 0.001738, and D = −ln(Im signal)/3.5307e9 m²/s. The paper prints no values.
    - allami-walkers gives the error of random walkers against their cost.
