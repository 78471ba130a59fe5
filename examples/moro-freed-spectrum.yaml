# Calculation I of Moro and Freed, J. Chem. Phys. 74, 3757 (1981), and their Fig. 1.
title: A rhombic g tensor in slow motion
model: esr-cw
parameters:
  g: [2.007, 1.973, 2.02]
  diffusion: [2.5e6, 6.5e6]
  mwFrequency: 9.23752165
  field: { from: 323, to: 337, points: 281 }
