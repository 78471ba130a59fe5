title: Electron polarization of a T₀ pair with exponential exchange, in reduced units
model: radical-pair
parameters:
  mixing: [0.016, 0.032, 0.128]
  initial: t0
  exchange: { j0: 1600, range: 1 }
