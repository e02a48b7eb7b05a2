import type { Content } from '../../posts/content.js';
import { cutAtWord, leadingUnits } from './cut.js';
import { detectSpans } from './detect.js';
import { markdownSpans } from './markdown.js';
import { joinPlain, plain, type Span, type TextStyle, textOf } from './span.js';

/**
 * One message for `content`. A note or caption goes whole if it fits, and is otherwise cut and links back.
 * An article goes as its abstract, or else its title, and its link. Tags take the room that is left.
 */
export function fitContent(content: Content, link: string | null, style: TextStyle): Span[] {
  const fits = (spans: readonly Span[]): boolean => style.fits(textOf(spans));
  const written = sourceSpans(content, link).flatMap((span) => (span.kind === 'link' ? style.writeLink(span) : span));
  const linkBack = link === null ? [] : style.writeLink({ kind: 'link', text: link, url: link });
  const ending = fits(paragraphs([plain('…')], linkBack)) ? linkBack : [];

  const { units, isWhole } = leadingUnits(written, fits);
  const needsLink = content.kind === 'long' || (units.length === 0 && content.images.length === 0);
  const whole = needsLink ? paragraphs(units, ending) : units;
  const cut = (): Span[] => cutAtWord(units, (start) => fits(paragraphs(start, ending)));
  const message = isWhole && fits(whole) ? whole : paragraphs(cut(), ending);
  return joinPlain(withHashtags(message, content.tags, fits));
}

function sourceSpans({ kind, title, abstract, body }: Content, link: string | null): Span[] {
  const summary = kind === 'long' ? abstract.trim() || title.trim() : '';
  return summary ? detectSpans(wellFormed(summary)) : markdownSpans(wellFormed(body), link);
}

/** Half of a surrogate pair has no UTF-8 form. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function paragraphs(first: readonly Span[], second: readonly Span[]): Span[] {
  return first.length > 0 && second.length > 0 ? [...first, plain('\n\n'), ...second] : [...first, ...second];
}

function withHashtags(message: Span[], tags: readonly string[], fits: (spans: Span[]) => boolean): Span[] {
  const present = new Set(message.filter(({ kind }) => kind === 'hashtag').map(({ text }) => bare(text).toLowerCase()));
  let line: Span[] = [];
  for (const tag of tags.map(bare)) {
    if (!/^(?!\p{M}).*\p{L}/u.test(tag) || present.has(tag.toLowerCase())) continue;
    present.add(tag.toLowerCase());
    const hashtag: Span = { kind: 'hashtag', text: `#${tag}` };
    const longer = line.length > 0 ? [...line, plain(' '), hashtag] : [hashtag];
    if (fits(paragraphs(message, longer))) line = longer;
  }
  return paragraphs(message, line);
}

function bare(tag: string): string {
  return tag.replace(/[^\p{L}\p{M}\p{N}_]/gu, '');
}
