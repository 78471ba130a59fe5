# Against the diagonalised chain.
study: benchmark
problem: free-carrier
settings:
  methods: [hops, chebyshev]
  tolerance: 1e-4
  budget: 1
