# Against the rate equations.
study: benchmark
problem: level-cascade
