# With dipoles at rest, against the average over the orientation factor.
study: benchmark
problem: fluorophore-pair
set: [parameters.donor.diffusion=0, parameters.acceptor.diffusion=0]
settings:
  tolerance: 1e-2
  budget: 3
  methods: [{ method: sle-fokker-planck, over: { lMax: [2, 4, 6, 8] } }, sle-i2, sle-exponential]
