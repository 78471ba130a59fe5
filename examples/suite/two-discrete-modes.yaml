# Against dense diagonalisation of the qubit with its modes.
study: benchmark
problem: two-discrete-modes
settings:
  methods: [heom]
