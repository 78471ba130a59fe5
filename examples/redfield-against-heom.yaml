# The error of the Redfield equation, in full and in its secular form, from weak to strong coupling.
# The hierarchy is the reference.
title: Where Redfield theory fails
study: compare
problem: spin-boson
settings:
  methods:
    - { label: Redfield, method: faber }
    - { label: secular Redfield, method: faber, options: { secular: true } }
  over: ['parameters.constants.lambda=0.001:1:7:log']
  budget: 20
