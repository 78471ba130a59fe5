# Without its jumps, against the closed form of a spinning crystal.
study: benchmark
problem: deuteron-crystal
set: [parameters.exchange.rate=0]
settings:
  tolerance: 1e-6
