# Against the exact shifts of Gaussians.
study: benchmark
problem: mobile-label
settings:
  tolerance: 1
  budget: 3
