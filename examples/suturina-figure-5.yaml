title: Periodic images against the size of the box (Suturina and Kuprov, Fig. 5)
study: sweep
problem: distant-label
set: [method=pcs-fft, 'options={spacing: 1, boundary: periodic}']
settings:
  over:
    - { path: options.box, values: [64, 96, 128, 192] }
  diagnostics: [seconds]
  show: [pcs, seconds]
published:
  source: Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Fig. 5
  notes:
    - The error of the images falls as the fifth power of the box. The example distant-label gives the exact shifts.
    - 'The default, boundary: free, has no images.'
  notReproduced:
    - The paper's tensor and nuclei, which it does not give, and its timings.
