# Without baths the populations are squared Bessel functions, and msd = 2(Jdt/ħ)². The run warns that
# ballistic motion has no mobility.
title: A free carrier on a chain
model: carrier-transport
parameters:
  sites: 41
  spacing: 4
  transferIntegral: 300
  temperature: 300
  times: { to: 100, points: 21 }
