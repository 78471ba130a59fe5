oscillator:
  methods: [oscillator-exact, oscillator-heom]
  problem:
    model: bath-test
    parameters:
      density:
        kind: sum
        terms:
          - { kind: brownian, lambda: 0.2, gamma: 1, omega0: 1.5 }
          - { kind: ohmic, alpha: 0.2, cutoff: 3 }
      temperature: 0.7
      frequencies: [-1, 0, 1.2]
      times: [0, 0.5]
