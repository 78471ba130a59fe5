# Twenty inverted atoms that decay together emit one delayed burst, whose height grows as the square
# of their number. The symmetric states of N atoms are those of one spin N/2.
title: Dicke superradiance
model: open-system
parameters:
  constants: { N: 20, gamma: 1 }
  space:
    - { name: J, levels: N + 1 }
  jumps:
    - sqrt(gamma)*jm(J)
  initial: ket(0) # m = +N/2
  observables:
    intensity: gamma*jp(J)*jm(J)
  times: { to: 10/(N*gamma), points: 201 }
