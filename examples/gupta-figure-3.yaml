title: Adaptive against uniform shifts (Gupta et al., Fig. 3)
study: sweep
problem: nitroxide-w-band
set: [method=rational-arnoldi, 'options={tolerance: 1e-2}']
settings:
  over: ['options.shifts=adaptive,uniform', 'options.krylov=50,70']
  diagnostics: [residual, relativeError, applications]
  show: [residual, relativeError, applications]
published:
  source: Gupta, Chaudhari and Freed, J. Chem. Phys. 154, 084115 (2021), Fig. 3
  notes:
    - The paper finds that 50 adaptive shifts follow the spectrum better than 50 uniform ones. It prints no errors and no line width.
    - relativeError is that of the derivative, which converges later than the absorption that the paper shows.
