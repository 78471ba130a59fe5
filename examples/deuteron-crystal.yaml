title: One rotor period of a jumping deuteron in a single crystal
model: mas-exchange
parameters:
  sites:
    - quadrupole: { cq: 200000, eta: 0.1, angles: [0, 54.7356, 0] }
      fold: 2
  exchange: { kind: ring, rate: 100 }
  spinRate: 5000
  crystallites: [[25, 65, 40]]
  times: { to: 200, points: 101 }
