title: Error against the size of the basis
study: sweep
problem: nitroxide
set: [parameters.diffusion=1e6, 'options={basis: [8, 8, 12, 2], tolerance: 1e-8}']
settings:
  over: ['options.basis.0=8:24:5', 'options.basis.1=7:23:5']
  zip: true
  diagnostics: [dimension, basisError]
  show: [dimension, basisError]
