title: Error against Lanczos steps (Moro and Freed, Fig. 3)
study: sweep
problem: moro-freed-spectrum
set: [method=cs-lanczos, 'options={tolerance: 1e-9}']
settings:
  over: ['options.steps=4:40:10']
  diagnostics: [relativeError]
  show: [relativeError]
published:
  source: Moro and Freed, J. Chem. Phys. 74, 3757 (1981), Fig. 3
  notes:
    - The paper plots ∫|ΔI| of the absorption, and prints no values. This is the largest error of any output, as a share of its peak.
