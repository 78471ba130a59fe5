title: Conversion of a T₀ pair into singlet product, in reduced units
model: radical-pair
parameters:
  mixing: 1.6
  initial: t0
  reaction: { singlet: 1.0e8, form: population }
