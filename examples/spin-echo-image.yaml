title: Spin-echo image of a phantom with T2 contrast
model: spatial-nmr
parameters:
  constants: { lines: 32, dwell: 2e-5, unit: 2*pi/(2.6752218744e8*0.2*dwell) }
  field: 3
  sample: { size: [0.2, 0.2] }
  species:
    - name: tissue
      spins: [{ t2: 0.04 }]
      concentration: exp(-((x/0.08)^2 + (y/0.06)^2)^6)
    - name: fluid
      spins: [{ t2: 0.5 }]
      concentration: exp(-(((x - 0.03)^2 + (y - 0.02)^2)/0.018^2)^3)
  scan: { line: { from: -lines/2, to: lines/2 - 1, points: lines } }
  sequence:
    - { pulse: 90 }
    - { duration: lines/2*dwell, gradient: [unit, -2*line/lines*unit] }
    - { duration: 0.015 }
    - { pulse: 180, phase: 90 }
    - { duration: 0.015 }
    - { acquire: lines, dwell: dwell, gradient: [unit, 0] }
  image: { points: [64, 64] }
