# Against the exact sum over coherence pathways.
study: benchmark
problem: stejskal-tanner
set: ['parameters.scan.g=[0.1]']
settings:
  tolerance: 0.01
  budget: 3
