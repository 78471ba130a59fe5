# The transmission coefficient over the friction η/mω_b at 200 K, continued from the flux up to 2ħ/k_BT.
title: Kramers turnover of a proton transfer (Sim, Krilov and Berne, Fig. 3)
study: sweep
problem: proton-turnover
set: [options.dataTime=76.4, options.dataPoints=20]
settings:
  over:
    - parameters.constants.friction=0.05,0.2,0.3752,0.7,1,2
  show: [transmission]
published:
  source: Sim, Krilov and Berne, J. Phys. Chem. A (2001), Fig. 3 and the text on it
  values:
    transmission: [null, null, 3.74, null, null, null]
  notes:
    - The paper's one number is for the turnover, which is taken to be the friction 0.3752 of its Fig. 2.
  notReproduced:
    - Ours is 3% higher. It takes 2 slices where the paper takes 5 to 7, and its error estimate is a third of it.
    - Figs. 2 and 4 have no values in the text to compare with.
