const ESCAPES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '"': '&quot;', '&': '&amp;' };
const CHARACTERS = Object.fromEntries(Object.entries(ESCAPES).map(([character, entity]) => [entity, character]));
/** XML 1.0 has no way to write these, even as references. */
const NOT_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const GRAPHEMES = new Intl.Segmenter('en');

export const escapeHtml = (text: string): string => text.replace(/[<>"&]/g, (found) => ESCAPES[found] ?? found);

export const escapeXml = (text: string): string => escapeHtml(text.replace(NOT_XML, ''));

/** The words of safe HTML, on one line and without footnotes. */
export function plainText(html: string): string {
  return html
    .replace(/<sup class="footnote-ref">.*?<\/sup>|<section class="footnotes">.*|<[^>]*>/gs, '')
    .replace(/&(lt|gt|quot|amp);/g, (entity) => CHARACTERS[entity] ?? entity)
    .replace(/\s+/g, ' ')
    .trim();
}

/** The first words of the prose. Headings, code and tables count only where there is no paragraph. */
export function openingOf(html: string, length: number): string {
  let text = '';
  for (const [paragraph] of html.matchAll(/<p[ >].*?<\/p>|<section class="footnotes"/gs)) {
    if (text.length > length / 2 || paragraph.startsWith('<section')) break;
    text = `${text} ${plainText(paragraph)}`.trim();
  }
  return shorten(text || plainText(html), length);
}

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(' ', length);
  const end = space > length / 2 ? space : GRAPHEMES.segment(text.slice(0, length * 2)).containing(length)?.index;
  return `${text.slice(0, end).replace(/[.,;:]$/, '')}…`;
}
