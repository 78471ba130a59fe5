# Against the line-shape function. A folded tail makes the path integrals exact at any step.
study: benchmark
problem: pure-dephasing
set: [options.step=0.5, options.memory=3]
settings:
  methods: [quapi, tempo]
  budget: 1
