# Against the Gaussian integral of Mehler's kernel.
study: benchmark
problem: squeezed-packet
settings:
  methods: [eigenbasis, sliced-quadrature]
  tolerance: 1e-4
  budget: 1
