title: Stability regions of the Runge–Kutta schemes (Kristensen et al., Figs. 1 and 2)
model: runge-kutta-stability
parameters:
  scheme: mas-rk4
  real: { from: -6, to: 2, points: 121 }
  imaginary: { from: -4, to: 4, points: 121 }
