title: Minimum truncation for TEMPONE (Schneider and Freed, Table 2)
study: sweep
problem: nitroxide
set:
  [
    method=cs-lanczos,
    parameters.field.points=101,
    'parameters.potential={c20: 0}',
    'options={prune: 0.03}',
  ]
settings:
  over:
    - { path: seed, values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], name: row }
    - { path: parameters.diffusion, values: [1e7, 1e6, 1e5, 1e4, 1e7, 1e6, 1e6, 1e7, 1e7, 1e6] }
    - { path: parameters.potential.c20, values: [0, 0, 0, 0, 10, 5, 10, 1, 10, 10] }
    - { path: parameters.directorTilt, values: [0, 0, 0, 0, 0, 0, 0, 90, 90, 90] }
    - {
        path: options.basis,
        values:
          [
            [6, 3, 2, 2],
            [14, 7, 6, 2],
            [30, 13, 10, 2],
            [54, 15, 10, 2],
            [10, 0, 2, 2],
            [12, 3, 2, 2],
            [10, 0, 0, 2],
            [6, 3, 2, 6],
            [10, 9, 4, 4],
            [12, 11, 6, 6],
          ],
      }
  zip: true
  diagnostics: [dimension, basisError, relativeError]
  show: [dimension, basisError, relativeError]
published:
  source: Schneider and Freed, Biol. Magn. Reson. 8, 1 (1989), Table 2
  values:
    dimension: [33, 100, 256, 447, 26, 42, 29, 74, 69, 245]
  notes:
    - Without prune, the dimensions are exactly the table's N, from 42 to 1779.
    - The errors are those of the derivative, before pruning and after. The table's bases are far from the default tolerance.
  notReproduced:
    - The pruned sizes differ by up to 7%, and by 17% in row 10. Here the significances are taken at 41 fields across the sweep.
    - The rows for the CSL probe, and Table 3.
