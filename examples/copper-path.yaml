title: Rhombic copper(II) along a given path
model: slow-motion-epr
parameters:
  field: 120 # mT
  g: [2.03, 2.09, 2.25]
  gFrame: [15, 25, 40]
  nuclei: [{ isotope: 63Cu, A: [60, 110, 520], AFrame: [50, 20, 0] }] # MHz
  motion:
    kind: trajectory
    times: [0, 0.25, 0.5, 0.75, 1] # ns
    angles: [[10, 73, 0], [35, 55, 20], [20, 30, 70], [-30, 48, 95], [-55, 80, 60]]
  times: { to: 1, points: 21 }
