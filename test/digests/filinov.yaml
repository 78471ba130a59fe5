packet:
  methods: [eigenbasis, sliced-quadrature]
  problem:
    model: path-propagator
    parameters: &packet
      mass: 1
      potential: x^2/2 + x^4/50
      range: [-6, 6]
      initial: { center: 1, alpha: 1, momentum: 0.3 }
      times: [0, 1]
shots:
  methods: [filinov-mc]
  problem:
    model: path-propagator
    parameters: *packet
    options: { slices: 3, samples: 200, errors: none }
kernel:
  methods: [stationary-phase, sliced-quadrature]
  problem:
    model: path-propagator
    parameters: &kernel
      mass: 1
      potential: 1 - cos(x)
      range: [-6, 6]
      kernel: { from: 0, to: 1 }
      times: [1]
    options: { slices: 2 }
walkers:
  methods: [filinov-mc]
  problem:
    model: path-propagator
    parameters: *kernel
    options: { slices: 3, samples: 1000, errors: none }
