import { BLOCK_TAGS, tagSet } from '../tree.js';
import type { Tag } from './html-pieces.js';
import { sample, type Warnings } from './warnings.js';

const INLINE_TAGS = tagSet(
  'a img br wbr em strong i b u s del ins mark small sub sup q cite dfn abbr code kbd samp var time data span bdi bdo ' +
    'ruby rb rt rtc rp',
);
const RENAMED = new Map(
  Object.entries({
    strike: 's',
    tt: 'code',
    acronym: 'abbr',
    center: 'div',
    main: 'div',
    form: 'div',
    fieldset: 'div',
  }),
);
export const PLAYERS = tagSet('iframe video audio embed object');
/** These go with all that they hold. */
export const LEFT_OUT = tagSet(
  'script style template head title svg math canvas select textarea dialog datalist map applet',
);
/** These go, and what they hold stays. */
export const UNWRAPPED = tagSet(
  'font big blink marquee nobr picture noscript html body label legend button output meter progress option search',
);
/** These hold nothing, and go. */
export const EMPTY = tagSet('link meta base source track param area input embed');

/** The tag under which an element of the author's is kept, if it is. */
export const keptAs = (name: string): string | undefined =>
  BLOCK_TAGS.has(name) || INLINE_TAGS.has(name) ? name : RENAMED.get(name);

const EVERYWHERE = tagSet('id title lang dir');
const ATTRIBUTES: Record<string, ReadonlySet<string>> = {
  a: tagSet('href name aria-label'),
  img: tagSet('src alt width height'),
  ol: tagSet('start reversed type'),
  li: tagSet('value'),
  td: tagSet('colspan rowspan scope'),
  th: tagSet('colspan rowspan scope'),
  details: tagSet('open'),
  time: tagSet('datetime'),
  section: tagSet('aria-label'),
};

export function isSafeAddress(address: string): boolean {
  // Browsers skip control characters and spaces in a scheme.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(address.replace(/[\p{Cc} ]/gu, ''))?.[1];
  return !scheme || /^(https?|ftp|mailto|tel)$/i.test(scheme);
}

export function allowedAttributes({ name, attrs }: Tag, warnings: Warnings): Record<string, string> | undefined {
  const kept: Record<string, string> = {};
  for (const [key, value] of attrs) {
    const alignment = key === 'style' && /^t[dh]$/.test(name) && /text-align: *(left|right|center)\b/.exec(value);
    const language = key === 'class' && name === 'code' && /(?<!\S)language-\S+/.exec(value);
    if (alignment) kept.style = `text-align:${alignment[1]}`;
    else if (language) kept.class = language[0];
    else if (key === 'style') warnings.add('The style attributes in the HTML are left out. Put styles in the theme.');
    else if (/^on[a-z]+$/.test(key))
      warnings.add(`The ${sample(key)} handler is left out, since a post runs no script.`);
    else if (!EVERYWHERE.has(key) && !ATTRIBUTES[name]?.has(key)) continue;
    else if (key !== 'href' && key !== 'src') kept[key] = value;
    else if (isSafeAddress(value)) kept[key] = value.trim();
    else warnings.add(`The address ${sample(value)} is of a kind that is not allowed, and is left out.`);
  }
  return Object.keys(kept).length > 0 ? kept : undefined;
}

export const isHidden = ({ attrs }: Tag): boolean =>
  attrs.has('hidden') || /(?<![\w-])(display *: *none|visibility *: *hidden)/i.test(attrs.get('style') ?? '');
