# The transmission coefficient over the friction η/mω_b at 200 K, continued from the flux up to ħ/k_BT.
title: Transmission of a proton over the friction (Sim, Krilov and Berne, Fig. 3)
study: sweep
problem: proton-turnover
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
    - Ours is 6% higher. The paper's 3.74 is from data up to 2ħ/k_BT and 5 to 7 slices, and it says that data up to ħ/k_BT give slightly more.
    - Ours has no turnover, and goes on rising as the friction falls. The recrossings that lower the rate there come after the data end.
    - Figs. 2 and 4 have no values in the text to compare with.
