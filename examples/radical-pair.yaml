title: Yields, CIDEP and CIDNP of a pair with one proton
model: radical-pair
parameters:
  contact: 6 # Å
  diffusion: 2.0e-6 # cm²/s
  field: { from: 0, to: 15, points: 31 } # mT
  radicals:
    - { g: 2.0026, nuclei: [{ hyperfine: 2.5 }] }
    - { g: 2.0045 }
  exchange: { j0: -2.0e10, decay: 1.4 }
  reaction: { singlet: 3.0e9 }
  initial: triplet
