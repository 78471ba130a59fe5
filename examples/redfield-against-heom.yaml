# The Redfield equation (faber) beside the exact dynamics (heom), from weak to strong coupling.
title: Where Redfield theory fails
study: sweep
problem: spin-boson
settings:
  over:
    - parameters.constants.lambda=0.005,0.05,0.5
    - method=faber,heom
