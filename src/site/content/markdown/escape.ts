const entity = (character: string): string => `&#${character.codePointAt(0)};`;

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text for raw HTML, in which neither Liquid nor a table's columns find a mark. */
export const htmlText = (text: string): string => text.replace(/[&<>"{|\\`[]/g, (mark) => NAMED[mark] ?? entity(mark));

// Backslashes are used only where kramdown and CommonMark agree on them. `\]` would close a formula on sites with maths.
const MARKS =
  /&(?=[#\w])|&$|<|>(?=>)|[`\]]|\\|[*[{}|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|-(?=-)|(?<=-)-|^[(:]|!$/gu;

/** Words as Markdown. Every brace gets a backslash, so that no two characters make a template's mark. */
export function escapeText(text: string, inLink: boolean): string {
  const escaped = text.replace(MARKS, (mark) => {
    if (mark === ']') return inLink ? entity(mark) : mark;
    return NAMED[mark] ?? (mark === '`' || mark === '\\' ? entity(mark) : `\\${mark}`);
  });
  // A reader that links addresses by itself would take the backslashes into them.
  const unlinked = inLink ? escaped : escaped.replace(/:(?=\/\/)|(?<=\bwww)\./gi, '\\$&');
  return unlinked.replace(/(?<=\{)[%#:]/g, entity);
}

/** Keeps a line of a paragraph from starting a block. */
export const escapeLineStart = (line: string): string =>
  line
    .replace(/^[-+=#>]/, '\\$&')
    .replace(/^(\d+)([.)])(?!\S)/, '$1\\$2')
    .replace(/^\^/, entity);

/** An address that ends where it should in every dialect, and that Go's strict parser takes in a theme's link hook. */
export const escapeAddress = (address: string): string =>
  address
    .replace(/%(?![\da-f]{2})|[\s"'()<>\\`{|}]/gi, (mark) =>
      /['()]/.test(mark) ? `%${mark.charCodeAt(0).toString(16)}` : encodeURIComponent(mark),
    )
    .replace(/&(?=#?\w+;)/g, '&amp;');
