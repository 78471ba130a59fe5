title: An oscillator whose frequency is white noise
model: sde
parameters:
  constants: { w: 2, s: 0.5 }
  initial: { x: 1, y: 0 }
  drift: { x: -s^2*x/2 - w*y, y: w*x - s^2*y/2 }
  noise: [{ x: -s*y, y: s*x }]
  observables: { x: x, xx: x^2 }
  times: { to: 8, points: 65 }
