# The spin-boson model of Xu, Xu, Luo and Yan, "Hierarchical theory of quantum dissipation: Partial
# fraction decomposition scheme", Fig. 3. The cutoff is 40 times k_B·T, so the bath needs many terms.
title: Spin in a fast, cold bath
model: open-system
parameters:
  units: { energy: cm^-1, time: fs, temperature: K }
  space: [{ name: q, levels: 2 }]
  hamiltonian: 1660*(sz(q) + sx(q))
  baths:
    - coupling: sz(q)
      density: { kind: drude, lambda: 415, gamma: 8300 } # their η is 2·lambda
      temperature: 298
  initial: ket(0)
  observables:
    sz: sz(q)
    rho12: sm(q)
  times: { to: 20, points: 21 }
