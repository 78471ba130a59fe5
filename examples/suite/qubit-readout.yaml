# Against the closed form of the qubit's coherences.
study: benchmark
problem: qubit-readout
set: [parameters.constants.g=1, parameters.constants.u=0.5, parameters.space.1.levels=40]
settings:
  methods: [moments, faber, dop853]
  norm: max
