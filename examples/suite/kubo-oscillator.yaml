# Against the closed form of its first two moments.
study: benchmark
problem: kubo-oscillator
set: ['parameters.times={ to: 2, points: 5 }']
settings:
  tolerance: 0.01
  budget: 3
