# Approximate eigenvalues of 𝓛 from a Krylov space, in radians per fs. The series enclose these.
title: Spectrum of the Redfield generator (Kondov et al., Fig. 3)
study: sweep
problem: electron-transfer
settings:
  over: ['method=newton,arnoldi']
  diagnostics: [ritzValues]
  show: [ritzValues]
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), Fig. 3
  notes:
    - The paper finds real parts of about a tenth of the imaginary ones. It prints no values.
    - newton starts its Krylov space from a fixed pseudo-random matrix, and arnoldi from ρ.
  notReproduced:
    - The interpolation points, and the scaling of the axes by the spectral half-width.
