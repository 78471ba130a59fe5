# Against the Matsubara product and the arcsine formula.
study: benchmark
problem: damped-well
settings:
  tolerance: 2e-2
  budget: 2
  methods: [dvr-quapi]
