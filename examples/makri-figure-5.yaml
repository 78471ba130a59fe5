title: The density of compressed H2 over one vibration (Makri and Miller, Fig. 5)
study: sweep
problem: morse-packet
set:
  ['parameters.times={to: 400, points: 41}', 'parameters.positions={from: -1, to: 2, points: 61}']
settings:
  over: [method=eigenbasis]
  show: [density]
published:
  source: Makri and Miller, J. Chem. Phys. 89, 2170 (1988), Fig. 5
  notes:
    - The paper omits the mass. This is the reduced mass of H2.
