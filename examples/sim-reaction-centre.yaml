# The printed coupling, ∓1, makes a reorganisation energy of 2000 cm⁻¹. Half of it makes 500 cm⁻¹.
title: The lifetime of the reaction centre, for two couplings (Sim, Krilov and Berne)
study: sweep
problem: reaction-centre
settings:
  over:
    - parameters.constants.displacement=1,0.5
    - method=golden-rule,dvr-quapi
  show: [rate]
published:
  source: Sim, Krilov and Berne, J. Phys. Chem. A (2001), the lifetime of 28 ps
  values:
    rate: [3.571e-5, 3.571e-5, 3.571e-5, 3.571e-5]
  notes:
    - The paper gives no temperature; this is 300 K.
  notReproduced:
    - The printed parameters give 150 ps, and not 28 ps. A quarter of their reorganisation energy gives 29 ps.
