exchange:
  methods: [sle-finite-element, sle-finite-difference, sle-eigenfunction]
  problem:
    model: radical-pair
    parameters:
      mixing: 0.3
      initial: t0
      exchange: { j0: 40, range: 1 }
      reaction: { singlet: 0.8 }
free:
  methods: [sle-analytic]
  problem:
    model: radical-pair
    parameters:
      contact: 6
      diffusion: 2.0e-6
      field: 1
      radicals: [{ t2: 1.0e-7, nuclei: [{ hyperfine: 2.5 }] }, { g: 2.0045 }]
      separation: 8
      reaction: { singlet: 3.0e9 }
      times: [1.0e-9]
unmixed:
  methods: [closed-form]
  problem:
    model: radical-pair
    parameters: { mixing: 0, onsager: 2, separation: 1.5, reaction: { singlet: 3 } }
