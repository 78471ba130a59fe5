title: Triplet conversion against the length of the mesh (Zientara and Freed, Table I)
study: sweep
problem: triplet-conversion
set:
  - parameters.mixing=1.6e-5
  - method=sle-finite-element
  - 'options={nodes: 70, innerStep: 0.1875, outer: collecting}'
settings:
  over: ['options.growth=1.10,1.12,1.14,1.15,1.17,1.18']
  diagnostics: [outerNode]
  show: [singletYield, outerNode]
published:
  source: Zientara and Freed, J. Chem. Phys. 70, 2587 (1979), Table I
  values:
    singletYield: [1.589e-3, 1.862e-3, 1.959e-3, 1.980e-3, 2.000e-3, 2.004e-3]
    outerNode: [1223, 3472, 9918, 16764, 47776, 80488]
  notes:
    - The exact yield is 2.004e-3. The shorter meshes draw a warning, which is the point of the table.
