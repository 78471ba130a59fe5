title: Sizes of the matrix (Moro and Freed, Table I)
study: sweep
problem: moro-freed-spectrum
set: [method=cs-lanczos, parameters.hyperfineUnit=G, options.checkBasis=false]
settings:
  over:
    - { path: seed, values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], name: calculation }
    - path: parameters.components
      values:
        - [{ weight: 1 }]
        - [{ weight: 1 }]
        - [{ weight: 1, diffusion: [2.5e6, 7.5e8] }]
        - [{ weight: 1, g: [1.991, 1.989, 2.02] }]
        - [{ weight: 1, potential: { c20: 10 } }]
        - [{ weight: 1, g: [2.008, 2.002], nuclei: [{ spin: 1, A: [5, 34] }], diffusion: 1e6 }]
        - [{ weight: 1, g: [2.008, 2.002], nuclei: [{ spin: 1, A: [5, 34] }], diffusion: 1e6 }]
        - [{ weight: 1, g: [2.008, 2.002], nuclei: [{ spin: 1, A: [0.5, 3.4] }], diffusion: 1e6 }]
        - [
            {
              weight: 1,
              g: [2.008, 2.002],
              nuclei: [{ spin: 1, A: [5, 34] }],
              diffusion: 1e6,
              potential: { c20: 10 },
            },
          ]
        - [
            {
              weight: 1,
              g: [2.005, 2.009, 2.002],
              nuclei: [{ spin: 1, A: [2, 19, 32] }],
              diffusion: 7e5,
            },
          ]
    - path: options.basis
      values:
        [
          [16, 0, 12, 0],
          [24, 0, 18, 0],
          [16, 0, 12, 0],
          [16, 0, 12, 0],
          [16, 0, 12, 0],
          [18, 17, 0, 2],
          [30, 29, 0, 2],
          [18, 17, 0, 2],
          [18, 17, 0, 2],
          [16, 15, 12, 2],
        ]
  zip: true
  diagnostics: [dimension, steps]
  show: [dimension, steps]
published:
  source: Moro and Freed, J. Chem. Phys. 74, 3757 (1981), Table I
  values:
    dimension: [42, 85, 42, 42, 42, 57, 93, 57, 57, 330]
    steps: [16, 19, 34, 10, 9, 45, 56, 26, 21, 63]
  notes:
    - Our steps are more, since the recursion goes on until the derivative has stood still for 20 of them. The paper counts those that bring ∫|ΔI| of the absorption below 1e-4.
  notReproduced:
    - By the paper's measure and with no line width, calculations 7, 8 and 10 take 57, 19 and 58 steps. The other seven take the published number. The paper prints no width.
