# Every solver of the resolvent, against the most accurate of them.
study: benchmark
problem: moro-freed-spectrum
settings:
  methods: [cs-lanczos, cs-cg, cg-sweep, gmres-sweep, rational-arnoldi, dense-resolvent]
  tolerance: 1e-5
