# Against the rate equations. The error of an ensemble falls as the root of its size.
study: benchmark
problem: decaying-atom
settings:
  methods: [jumps, signed-jumps, vwp]
  tolerance: 1e-2
  budget: 3
