# Against full configuration interaction.
study: benchmark
problem: helium
set: ['parameters.times={ to: 1, points: 5 }']
settings:
  tolerance: 0.01
  budget: 3
