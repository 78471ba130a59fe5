/** Bounds on input, far above real use. docs/limits.md lists them. */
export const LIMITS = {
  /** Characters in a problem file. JSON reads a hundred times as fast as YAML. */
  yamlLength: 1_000_000,
  jsonLength: 64_000_000,
  /** The data files of one problem, together; then the lines, one line and the numbers of each. */
  fileBytes: 100_000_000,
  fileLines: 5_000_000,
  lineLength: 4_000_000,
  fileEntries: 5_000_000,
  nesting: 64,
  aliases: 1000,
  /** Numbers, strings and collections in a problem, with aliases expanded. */
  values: 20_000_000,
  expressionLength: 200_000,
  expressionNesting: 100,
  /** Operations in all expressions of a problem, with sums and repetitions expanded. */
  operations: 2_000_000,
  gridPoints: 10_000_000,
  /** Estimated running time, in seconds: a year. */
  seconds: 3.2e7,
} as const;
