title: Electron polarization against the length of the mesh (Zientara and Freed, Table III)
study: sweep
problem: cidep
set:
  - method=sle-finite-element
  - 'options={nodes: 70, innerStep: 0.03125, outer: collecting}'
settings:
  over: ['options.growth=1.06,1.071,1.086,1.11,1.134']
  show: [polarizationA]
published:
  source: Zientara and Freed, J. Chem. Phys. 70, 2587 (1979), Table III
  values:
    polarizationA:
      [
        0.0155,
        0.0206,
        0.0345,
        0.0152,
        0.0202,
        0.0338,
        0.0149,
        0.0199,
        0.0332,
        0.0148,
        0.0197,
        0.0329,
        0.0148,
        0.0197,
        0.0328,
      ]
  notes:
    - The paper prints these times 1000, and does not name the initial state, which is T₀.
    - The example cidep gives the converged values, 0.014701, 0.019590 and 0.032739.
