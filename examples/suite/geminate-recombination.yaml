# A singlet ion pair without spin mixing, against the closed form of its yield.
study: benchmark
problem: triplet-conversion
set:
  - parameters.mixing=0
  - parameters.initial=singlet
  - parameters.onsager=3
  - parameters.separation=1.5
  - parameters.reaction.singlet=0.5
settings:
  tolerance: 1e-6
  budget: 1
  methods:
    - {
        method: sle-finite-element,
        options: { degree: 2, nodes: 150, innerStep: 0.005, growth: 1.15 },
      }
    - sle-finite-difference
