# Against the propagator in Hilbert space.
study: benchmark
problem: copper-path
set: [options.checkStep=false]
settings:
  tolerance: 1e-4
  budget: 2
