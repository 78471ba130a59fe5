title: Sidebands broaden, collapse and sharpen again as the jumps speed up
study: sweep
problem: deuteron-mas
set:
  - parameters.sites.0.quadrupole.cq=50000
  - 'parameters.times={to: 2000, points: 251}'
  - 'parameters.frequencies={from: -50000, to: 50000, points: 501}'
settings:
  over: ['parameters.exchange.rate=1e2:1e9:8:log']
  show: [spectrum]
