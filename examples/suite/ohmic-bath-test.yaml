# Against the exact equilibrium of the damped oscillator.
study: benchmark
problem: ohmic-bath-test
settings:
  methods:
    - { label: esprit, method: oscillator-heom, options: { decomposition: esprit } }
    - { label: aaa, method: oscillator-heom, options: { decomposition: aaa } }
  tolerance: 1e-3
