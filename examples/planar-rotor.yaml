# A dipole that librates in a double well, and hops between its two minima.
title: Planar rotor in a double well
model: planar-rotor
parameters:
  friction: 1
  potential: [{ n: 2, cos: -1.5 }]
  frequencies: { to: 6, points: 121 }
  correlations:
    libration: [sin(angle), sin(angle)]
    spin: [velocity, velocity]
