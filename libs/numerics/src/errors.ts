/** A computation that cannot give a trustworthy number. Its message is meant for the user. */
export class NumericalError extends Error {
  override readonly name: string = 'NumericalError';
}

/** A computation that would pass a limit on memory or size. */
export class CapacityError extends NumericalError {
  override readonly name: string = 'CapacityError';
}
