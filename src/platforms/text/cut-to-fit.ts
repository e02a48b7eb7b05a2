import { detectSpans } from '../../markdown/plain-text/detect-spans.js';
import { markdownSpans } from '../../markdown/plain-text/markdown-spans.js';
import { joinPlain, plain, type Span, type TextStyle, textOf } from '../../markdown/plain-text/span.js';
import { type Content, RESPONSE_LABELS } from '../../posts/model/content.js';
import type { CopyPart } from '../../posts/model/copy.js';
import { splitThread } from './split-into-thread.js';
import { cutAtWord, type Fits, leadingUnits } from './word-boundary.js';

export interface Message extends Pick<CopyPart, 'cut' | 'warnings'> {
  readonly spans: Span[];
}

/**
 * The messages for `content`, at least one. Images belong on the first.
 * A note or caption goes whole if it fits, and is otherwise split into a thread, or cut and linked back.
 * An article goes as its abstract, or else its title, and its link. Tags take the room that is left.
 * The author's wording for the platform is never cut, so it can come back over the limit.
 */
export function fitParts(content: Content, platformName: string, link: string | null, style: TextStyle): Message[] {
  const fits: Fits = (spans) => style.fits(textOf(spans));
  const wording = content.wording[platformName]?.trim();
  const source = wording
    ? markdownSpans(wellFormed(wording), link)
    : paragraphs(responseSpans(content), sourceSpans(content, link));
  const written = source.flatMap((span) => writeSpan(span, style));
  const linkBack = link === null ? [] : style.writeLink({ kind: 'link', text: link, url: link });
  const ending = fits(paragraphs([plain('…')], linkBack)) ? linkBack : [];

  const isArticle = content.kind === 'long';
  // A photo at another address is not copied, so only the page shows it.
  const needsLink =
    isArticle || content.photoUrls?.length
      ? !(wording && linksTo(source, link))
      : written.length + content.images.length === 0;
  const finish = (spans: readonly Span[], index: number): Span[] =>
    paragraphs(spans, needsLink && index === 0 ? ending : []);
  const fitsPart =
    (index: number): Fits =>
    (spans) =>
      fits(finish(spans, index));

  const parts = content.thread && (wording || !isArticle) ? splitThread(written, fitsPart) : [written];
  return parts.map((part, index) => {
    if (wording || index < parts.length - 1) return { spans: joinPlain(finish(part, index)) };
    const { units, isWhole } = leadingUnits(part, fits);
    const cut = (): Span[] => cutAtWord(units, (start) => fits(paragraphs(start, ending)));
    const isCut = !isWhole || !fitsPart(index)(units);
    const message = !isCut ? finish(units, index) : paragraphs(cut(), ending);
    const spans = joinPlain(
      withHashtags(message, newTags(content.tags, [...parts.slice(0, -1).flat(), ...message]), fits),
    );
    const over = isCut ? style.excess(textOf(finish(part, index))) : 0;
    return { spans, ...(over > 0 && { cut: over }) };
  });
}

function writeSpan(span: Span, style: TextStyle): Span[] {
  if (span.kind !== 'link') return [span];
  return span.isBare && !style.linksBareDomains ? [plain(span.text)] : style.writeLink(span);
}

function linksTo(spans: readonly Span[], link: string | null): boolean {
  const page = (url: string): string => new URL(url).href.replace(/\/?([?#].*)?$/, '');
  return link !== null && spans.some((span) => span.kind === 'link' && !span.isBare && page(span.url) === page(link));
}

/** The link to the page that the post answers. It comes first, so that a cut never removes it. */
function responseSpans({ response }: Content): Span[] {
  if (!response) return [];
  return [plain(`${RESPONSE_LABELS[response.type]} `), { kind: 'link', text: response.url, url: response.url }];
}

function sourceSpans({ kind, title, abstract, body }: Content, link: string | null): Span[] {
  const summary = kind === 'long' ? abstract.trim() || title.trim() : '';
  return summary ? detectSpans(wellFormed(summary)) : markdownSpans(wellFormed(body), link);
}

/** Half of a surrogate pair has no UTF-8 form. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function paragraphs(first: readonly Span[], second: readonly Span[]): Span[] {
  return first.length > 0 && second.length > 0 ? [...first, plain('\n\n'), ...second] : [...first, ...second];
}

/** The tags that can be hashtags and are not yet among `spans`. */
function newTags(tags: readonly string[], spans: readonly Span[]): string[] {
  const present = new Set(spans.filter(({ kind }) => kind === 'hashtag').map(({ text }) => bare(text).toLowerCase()));
  return tags.map(bare).filter((tag) => {
    const isNew = /^(?!\p{M}).*\p{L}/u.test(tag) && !present.has(tag.toLowerCase());
    present.add(tag.toLowerCase());
    return isNew;
  });
}

function withHashtags(message: Span[], tags: readonly string[], fits: Fits): Span[] {
  let line: Span[] = [];
  for (const tag of tags) {
    const hashtag: Span = { kind: 'hashtag', text: `#${tag}` };
    const longer = line.length > 0 ? [...line, plain(' '), hashtag] : [hashtag];
    if (fits(paragraphs(message, longer))) line = longer;
  }
  return paragraphs(message, line);
}

function bare(tag: string): string {
  return tag.replace(/[^\p{L}\p{M}\p{N}_]/gu, '');
}
