# Error against time and against applications of 𝓛, with the order that each propagator shows.
# Outputs are 10 fs apart, so that they do not cut the steps of the adaptive methods short.
title: Ten propagators on electron transfer
study: benchmark
problem: electron-transfer
set: ['parameters.times={to: 150, points: 16}']
published:
  source: The order of each scheme. A Krylov space of 12 vectors holds a polynomial of degree 11.
  values:
    order: { rk4: [4], symplectic: [4], cash-karp: [5], dopri5: [5], dop853: [8], arnoldi: [11] }
  notes:
    - The series gain accuracy by more terms, and expm takes no steps, so they have no order.
