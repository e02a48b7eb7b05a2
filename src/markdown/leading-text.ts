/** At most `length` characters of a body. A comment that the cut leaves open is dropped, since it would show as text. */
export function leadingText(source: string, length: number): string {
  if (source.length <= length) return source;
  const start = source.slice(0, length);
  const open = start.indexOf('<!--', start.lastIndexOf('-->') + 1);
  return open === -1 ? start : start.slice(0, open);
}
