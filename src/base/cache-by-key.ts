const MAX_KEPT = 20_000;

/** Remembers the results of a pure function, such as formatting a date that appears on many pages. */
export function cacheByKey<T>(compute: (key: string) => T): (key: string) => T {
  const kept = new Map<string, T>();
  return (key) => {
    if (kept.size > MAX_KEPT) kept.clear();
    if (!kept.has(key)) kept.set(key, compute(key));
    return kept.get(key) as T;
  };
}
