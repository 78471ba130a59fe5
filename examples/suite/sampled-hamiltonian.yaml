# Against the evolution under the mean Hamiltonian.
study: benchmark
problem: sampled-hamiltonian
set: [options.replicas=100]
settings:
  tolerance: 0.01
  budget: 2
