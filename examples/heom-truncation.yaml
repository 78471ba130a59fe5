# Put your own problem here to see what its hierarchy needs.
title: Error against depth and terms
study: compare
problem: spin-boson
settings:
  methods: [heom]
  over: ['options.terms=0,1,2,4', 'options.depth=1:7:7']
  budget: 20
