# Dephasing is 10⁵ times as fast as the motion, so the equations are stiff.
title: Energy transfer between two tumbling fluorophores
model: energy-transfer
parameters:
  coupling: 398.04 # rad/ns
  donor: { t2: 2e-5, diffusion: 2.5e8 } # ns, 1/s
  acceptor: { t2: 2e-5, diffusion: 2.5e8 }
  times: { to: 1, points: 11 } # ns
