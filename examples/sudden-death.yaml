# Two entangled qubits decay into separate reservoirs. Their concurrence reaches zero in a finite
# time, though their populations only decay exponentially.
title: Sudden death of entanglement
model: open-system
parameters:
  space:
    - { name: A, levels: 2 }
    - { name: B, levels: 2 }
  constants: { gamma: 1 }
  jumps:
    - sqrt(gamma)*sm(A)
    - sqrt(gamma)*sm(B)
  initial: 2*ket(0, 0) + ket(1, 1) # normalised for you
  observables:
    excited: proj(A, 0)
  measures:
    concurrence: concurrence(A, B)
    entropy: entropy(A)
  times: { to: 3, points: 151 }
