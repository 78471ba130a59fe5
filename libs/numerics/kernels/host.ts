// What a kernel may ask of TypeScript. Kernels that are split over threads ask nothing.

/** The same functions as in src/math.ts, and so the same bits. */
export declare function log(x: f64): f64;
export declare function pow(x: f64, power: f64): f64;

/** The next number of the stream that the caller has set. */
export declare function uniform(): f64;
