/** Joins names as "a, b and c". It avoids `Intl`, which is slow to load and would delay every command. */
export function listNames(parties: readonly { name: string }[]): string {
  const names = [...new Set(parties.map(({ name }) => name))];
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join('');
}
