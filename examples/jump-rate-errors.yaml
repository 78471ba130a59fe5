title: Error of each scheme against the jump rate, at a step of 0.1 µs
study: compare
problem: deuteron-crystal
set: ['options={step: 0.1}']
settings:
  methods: [mas-rk4, mas-lobatto4, mas-gauss4, mas-pade3, mas-lawson4, mas-lawson5, mas-eigen]
  over: ['parameters.exchange.rate=1e3:1e9:7:log']
