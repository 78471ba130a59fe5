# The flux rises to its plateau sooner, and to a lower rate, as the bath grows stronger.
title: The reactive flux at three Kondo parameters (Bose and Makri, Fig. 2)
study: sweep
problem: proton-tunnelling
settings:
  over:
    - parameters.constants.kondo=0.1,0.5,1.5
  show: [runningRate, rate]
published:
  source: Bose and Makri, Int. J. Quantum Chem. 121 (2021), Fig. 2
  notes:
    - The text has no values. The golden rule is exact here, and gives 1022.7, 219.09 and 40.487 per second.
  notReproduced:
    - The figure's near-equilibrium flux has smaller transients. With baths that start around the reactants the two curves are the same in this limit, so the figure must start them otherwise.
