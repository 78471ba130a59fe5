/** The options of a field, argument or type that has a description. */
export const about = (description: string): { description: string } => ({ description });

/** The same, for one that may be null. */
export const maybe = (description: string): { description: string; nullable: true } => ({
  description,
  nullable: true,
});
