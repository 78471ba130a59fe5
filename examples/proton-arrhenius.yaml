# Tunnelling bends the rate away from the straight line of classical transition-state theory.
title: Arrhenius plot of a proton transfer
study: sweep
problem: proton-transfer
settings:
  over:
    - parameters.temperature=220,250,280,320,360,400
  show: [rate, tstRate, transmission]
