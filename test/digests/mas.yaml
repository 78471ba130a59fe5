spinning:
  methods:
    [
      mas-rk3,
      mas-rk4,
      mas-butcher5,
      mas-gauss4,
      mas-radau1,
      mas-radau2,
      mas-lobatto4,
      mas-pade3,
      mas-lawson3,
      mas-lawson4,
      mas-lawson5,
      mas-eigen,
      mas-floquet,
    ]
  problem:
    model: mas-exchange
    parameters:
      larmor: 60
      sites:
        [{ quadrupole: { cq: 10000, eta: 0.2, angles: [0, 50, 0] }, shift: { iso: 5 }, fold: 2 }]
      exchange: { kind: ring, rate: 5000 }
      spinRate: 20000
      crystallites: [[25, 65, 40]]
      sequence: [{ duration: 2, amplitude: 50000, phase: 90 }]
      times: { to: 100, points: 11 }
      frequencies: { from: -20000, to: 20000, points: 5 }
powder:
  methods: [mas-butcher5]
  problem:
    model: mas-exchange
    parameters:
      sites: [{ quadrupole: { cq: 10000, angles: [0, 50, 0] }, fold: 2 }]
      exchange: { kind: ring, rate: 5000 }
      spinRate: 20000
      times: { to: 100, points: 11 }
region:
  methods: [stability-function]
  problem:
    model: runge-kutta-stability
    parameters: { scheme: mas-pade3, real: [-3, 1], imaginary: [0, 2] }
