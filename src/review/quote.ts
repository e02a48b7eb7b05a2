const LINE_BREAK = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/;
/** A region's flag is matched whole, since it is the one honest use of tag characters. */
const FLAG_OR_HIDDEN =
  /(\u{1f3f4}[\u{e0061}-\u{e007a}]{4,6}\u{e007f})|[^\P{Cc}\t]|[\p{Surrogate}\u200b\u202a-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]/gu;
const READ_LENGTH = 20_000;

/** Sets a draft's text apart: a bar starts each line, and no address in it looks like a link. */
export function quote(text: string): string {
  return text
    .split(LINE_BREAK)
    .map((line) => `│ ${breakLinks(visible(line))}`)
    .join('\n');
}

/** For a name that someone else chose, inside one of synd's lines. */
export function quoteName(name: string): string {
  return JSON.stringify(breakLinks(oneLine(name, 60)));
}

export function oneLine(text: string, most: number): string {
  // Only the start of a long body can show.
  const start = text.trimStart().slice(0, READ_LENGTH);
  return clip(visible(start.split(LINE_BREAK).join(' ').replace(/\s+/g, ' ').trim()), most);
}

function clip(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 1));
  return characters.length > most ? `${characters.slice(0, most).join('')}…` : text;
}

function visible(line: string): string {
  return line.replace(FLAG_OR_HIDDEN, (found, flag) => flag ?? `\\u{${found.codePointAt(0)?.toString(16)}}`);
}

export function breakLinks(line: string): string {
  return line.replaceAll('://', '[:]//');
}
