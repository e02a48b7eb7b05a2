/** "a", "a and b", "a, b and c". By hand, since `Intl` is slow to start. */
export function listNames(parties: readonly { name: string }[]): string {
  const names = [...new Set(parties.map(({ name }) => name))];
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join('');
}
