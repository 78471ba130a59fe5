title: Error against cost for all twelve schemes (Kristensen et al., Figs. 3 and 4)
study: benchmark
problem: deuteron-crystal
settings:
  tolerance: 1e-4
  repeats: 1
  methods:
    - { method: mas-rk3, over: &steps { step: [0.4, 0.2, 0.1, 0.05] } }
    - { method: mas-rk4, over: *steps }
    - { method: mas-butcher5, over: *steps }
    - { method: mas-gauss4, over: *steps }
    - { method: mas-radau1, over: *steps }
    - { method: mas-radau2, over: *steps }
    - { method: mas-lobatto4, over: *steps }
    - { method: mas-pade3, over: *steps }
    - { method: mas-lawson3, over: *steps }
    - { method: mas-lawson4, over: *steps }
    - { method: mas-lawson5, over: *steps }
    - { method: mas-eigen, over: *steps }
published:
  source: Kristensen, Hoatson and Vold, J. Comput. Phys. 170, 415 (2001), Sections 5 and 6
  values:
    order:
      {
        mas-rk3: [3],
        mas-rk4: [4],
        mas-butcher5: [5],
        mas-gauss4: [4],
        mas-radau1: [3],
        mas-radau2: [3],
        mas-lobatto4: [4],
        mas-pade3: [3],
        mas-lawson3: [3],
        mas-lawson4: [4],
        mas-lawson5: [5],
      }
  notes:
    - mas-pade3 shows order 3 at these steps, but under spinning it tends to order 2.
  notReproduced:
    - The paper plots powder spectra, and gives neither its orientations nor its broadening. This is one crystallite.
