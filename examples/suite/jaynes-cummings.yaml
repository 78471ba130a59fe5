# Against the dense exponential.
study: benchmark
problem: jaynes-cummings
