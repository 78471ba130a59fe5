# Without its jumps, against the closed form of a spinning crystal.
study: benchmark
problem: deuteron-crystal
set: [parameters.exchange.rate=0]
settings:
  tolerance: 1e-6
  methods: [mas-rk4, mas-butcher5, mas-gauss4, mas-lawson5]
