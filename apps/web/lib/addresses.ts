// The pages are static files, so whatever varies goes in the query.
type Query = Record<string, string | readonly string[] | null | undefined>;

export function address(page: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    [value ?? []]
      .flat()
      .filter(Boolean)
      .map((each) => [key, each]),
  );
  return `/${page}/${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
}

export type Kind = 'run' | 'study';
