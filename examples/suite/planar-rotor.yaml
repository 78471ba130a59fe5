# Without its potential, against the closed form of the free rotor.
study: benchmark
problem: planar-rotor
set: ['parameters.potential=[]', parameters.friction=0.5]
settings:
  tolerance: 1e-6
