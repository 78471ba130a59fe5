title: Error against cost for the four methods of a radical pair
study: benchmark
problem: triplet-conversion
settings:
  tolerance: 1e-6
  budget: 1
  methods:
    - method: sle-finite-element
      options: { degree: 2, nodes: 150, innerStep: 0.005, growth: 1.15 }
    - sle-finite-difference
    - { method: sle-eigenfunction, over: { modes: [12, 25, 50, 100, 200] } }
    - sle-analytic
