title: Static quadrupolar echo of a flipping phenyl ring, with finite pulses
model: mas-exchange
parameters:
  sites:
    - quadrupole: { cq: 180000, eta: 0.05, angles: [0, 60, 0] }
      fold: 2
  exchange: { kind: ring, rate: 3e6 }
  sequence:
    - { duration: 2.5, amplitude: 100000, phase: 90 }
    - { duration: 20 }
    - { duration: 2.5, amplitude: 100000, phase: 0 }
    - { duration: 21.25 }
  lorentzian: 6000
  times: { to: 300, points: 151 }
  frequencies: { from: -200000, to: 200000, points: 401 }
