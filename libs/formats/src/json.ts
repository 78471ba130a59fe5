/** JSON text in which typed arrays are lists, and a missing value is null. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, item: unknown) => (item instanceof Float64Array ? Array.from(item) : item))}\n`;
}
