# Against the line-shape function.
study: benchmark
problem: pure-dephasing
settings:
  methods: [heom, faber]
  tolerance: 1e-5
