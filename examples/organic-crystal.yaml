# A hole in a stack of molecules whose vibrations modulate the transfer integrals: the default set of Zhou,
# Gao and Shuai, J. Chem. Phys. 161, 084118 (2024), on 31 sites. Their η is twice lambda.
title: Carrier mobility under Peierls coupling
model: carrier-transport
parameters:
  sites: 31
  spacing: 4
  transferIntegral: 300
  peierls: { kind: drude, lambda: 161.5, gamma: 41 }
  temperature: 300
  times: { to: 120, points: 13 }
  fit: { from: 50, to: 120 }
method: hops
options: { depth: 3, step: 2, trajectories: 500, multilevel: true }
