title: Sizes of the basis and of the Krylov space at 95 GHz (Gupta et al., Table I)
study: sweep
problem: nitroxide-w-band
set: [method=rational-arnoldi, 'options={tolerance: 1e-2}']
settings:
  over:
    - { path: parameters.diffusion.1, values: [1e8, 1e7, 1e6, 1e5], name: parallel }
    - { path: parameters.diffusion.0, values: [5e7, 5e6, 5e5, 5e4], name: perpendicular }
  zip: true
  diagnostics: [dimension, steps]
  show: [dimension, steps]
published:
  source: Gupta, Chaudhari and Freed, J. Chem. Phys. 154, 084115 (2021), Table I
  values:
    dimension: [2582, 4700, 8951, 17249]
    steps: [10, 30, 40, 50]
  notes:
    - steps is the dimension of the Krylov space. The paper sets it; here it grows until the derivative is within 1%.
  notReproduced:
    - The paper does not give its truncation, so its dimensions cannot be rebuilt. A far smaller basis converges.
    - The timings, and the singular values of Fig. 2.
