title: Survival and polarization of a scavenged ion pair
model: radical-pair
parameters:
  contact: 6
  diffusion: 2.0e-6
  field: 340
  highField: true
  radicals:
    - { g: 2.003, t1: 2.0e-7, t2: 5.0e-8, nuclei: [{ hyperfine: -1.2 }] }
    - { g: 2.006, t1: 1.0e-6 }
  separation: 9
  onsager: 15
  scavenging: 2.0e7
  exchange: { j0: 5.0e10, range: 8 }
  reaction: { singlet: 2.0e8, triplet: 1.0e9 }
  times: { to: 3.0e-8, points: 16 }
