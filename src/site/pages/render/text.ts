import { escapeHtml } from '../../../markdown/html/entities.js';

/** XML 1.0 has no way to write these, even as references. */
const NOT_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const GRAPHEMES = new Intl.Segmenter('en');

export const escapeXml = (text: string): string => escapeHtml(text.replace(NOT_XML, ''));

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(' ', length);
  const end = space > length / 2 ? space : GRAPHEMES.segment(text.slice(0, length * 2)).containing(length)?.index;
  return `${text.slice(0, end).replace(/[.,;:]$/, '')}…`;
}
