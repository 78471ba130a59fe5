title: Spinning sidebands of a deuteron that jumps between two sites
model: mas-exchange
parameters:
  sites:
    - quadrupole: { cq: 200000, eta: 0.1, angles: [0, 54.7356, 0] }
      fold: 2
  exchange: { kind: ring, rate: 100 }
  spinRate: 5000
  lorentzian: 1000
  times: { to: 2000, points: 1001 }
  frequencies: { from: -200000, to: 200000, points: 2001 }
