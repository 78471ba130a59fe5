# A spin that precesses about z, and is turned by noise about z, about x, or about x and y.
# Each step is a quarter of the one before, so at order p the change of a path falls by 4^p.
title: The pathwise order of the 9(8) pair (Wilkie and Çetinbaş)
study: sweep
problem: kubo-oscillator
set:
  - parameters.times=[1]
  - 'parameters.initial={ x: 1, y: 0, z: 0 }'
  - 'parameters.drift={ x: -w*y, y: w*x }'
  - options.trajectories=3200
  - options.tolerance=0.01
  - parameters.calculus=stratonovich
  - method=sde-adaptive
settings:
  over:
    - path: parameters.noise
      name: noises
      values:
        - [{ x: -y, y: x }] # commutes with the drift
        - [{ y: -z, z: y }] # does not
        - [{ y: -z, z: y }, { x: z, z: -x }] # nor with each other
    - { path: options.step, values: [0.125, 0.03125, 0.0078125] }
  diagnostics: [pathChange]
  show: [pathChange]
published:
  source: Wilkie and Çetinbaş, Phys. Lett. A 337, 166 (2005), abstract
  notes:
    - The paper states order 4.5. That holds for the first noise, where the state is a function of t and W(t).
  notReproduced:
    - With a noise that does not commute with the drift the order is 1, and with two that do not commute with each other it is ½.
