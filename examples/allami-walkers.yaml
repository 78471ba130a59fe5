title: Walkers against grids, by error and cost (Allami et al., Fig. 1)
study: benchmark
problem: stejskal-tanner
set: ['parameters.scan.g=[0.25]']
settings:
  methods: [mri-polyadic, mri-monte-carlo]
  tolerance: 0.003
  budget: 5
