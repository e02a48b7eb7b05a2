import type { SpanWriter } from './span-writer.js';

const names = (list: string): Set<string> => new Set(list.split(' '));
const PARAGRAPHS = names('p h1 h2 h3 h4 h5 h6 blockquote pre ul ol dl table figure hr details section article aside');
const LINES = names('div li tr dt dd summary figcaption caption header footer');
const CELLS = names('td th');
const INLINE = names(
  'abbr audio b cite code del em i iframe img ins kbd mark picture q s samp small source span strong sub sup ' +
    'tbody tfoot thead time u var video wbr',
);
const MARKUP = /<!--[\s\S]*?(?:-->|$)|<(script|style)\b[\s\S]*?(?:<\/\1>|$)|<(\/?)([a-z][a-z\d]*)(\s[^<>]*|\/)?>/gi;

/** Reduces HTML to its text, links and line breaks. What only looks like a tag, as in `Vec<T>`, stays. */
export function writeHtml(html: string, writer: SpanWriter, decode: (entity: string) => string): void {
  const decoded = (text: string): string => text.replace(/&#?\w+;/g, decode);
  let position = 0;
  for (const match of html.matchAll(MARKUP)) {
    const [tag, , closing, written, attributes = ''] = match;
    writer.write(decoded(html.slice(position, match.index).replace(/\s+/g, ' ')));
    position = match.index + tag.length;
    const name = written?.toLowerCase();
    if (!name || INLINE.has(name)) continue;
    if (name === 'br') writer.newLine();
    else if (name === 'a' && closing) writer.closeLink();
    else if (name === 'a') writer.openLink(decoded(hrefOf(attributes)));
    else if (PARAGRAPHS.has(name)) writer.endBlock(2);
    else if (LINES.has(name)) writer.endBlock(1);
    else if (CELLS.has(name)) writer.write(closing ? ' ' : '');
    else writer.write(tag);
  }
  writer.write(decoded(html.slice(position).replace(/\s+/g, ' ')));
}

function hrefOf(attributes: string): string {
  const match = /\shref\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i.exec(attributes);
  return (match?.[1] ?? match?.[2] ?? match?.[3] ?? '').trim();
}
