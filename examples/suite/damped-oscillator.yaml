# Against the binomial channel.
study: benchmark
problem: damped-oscillator
