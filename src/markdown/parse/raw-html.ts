import { decodeHTML } from 'entities';
import type { Token } from 'markdown-it';
import { BLOCK_TAGS, tagSet, VOID_TAGS } from '../tree.js';
import { allowedAttributes, EMPTY, isHidden, keptAs, LEFT_OUT, PLAYERS, UNWRAPPED } from './allowed-html.js';
import type { TreeBuilder } from './builder.js';
import { type Piece, piecesOf, type Tag } from './html-pieces.js';
import { playerLink } from './player-link.js';
import { sample } from './warnings.js';

/** Elements whose end tag is optional: the open ones that each closes, and the parents that it stays within. */
const IMPLIED = new Map(
  (
    [
      ['li', 'li', 'ul ol menu'],
      ['dt dd', 'dt dd', 'dl'],
      ['td th', 'td th', 'table'],
      ['tr', 'td th tr', 'table'],
      ['thead tbody tfoot', 'td th tr thead tbody', 'table'],
      ['rt rp', 'rt rp', 'ruby'],
    ] as const
  ).flatMap(([names, closes, within]) =>
    names.split(' ').map((name) => [name, { closes: closes.split(' '), within: tagSet(within) }] as const),
  ),
);

const isTag = (piece: Piece): piece is Tag => typeof piece !== 'string' && 'source' in piece;
const spelling = ({ source, name, isEnd }: Tag): string => source.slice(isEnd ? 2 : 1).slice(0, name.length);

/** Decides what becomes of each tag that the author wrote. It looks ahead, since a tag with no end is mostly prose. */
export class RawHtml {
  private readonly pieces = new Map<Token, Piece[]>();
  private readonly ends = new Map<Tag, Tag>();
  private readonly sources = new Map<Tag, Tag>();
  private readonly ended = new Set<string>();
  private hiddenUntil: Tag | '-->' | undefined;

  constructor(
    tokens: Token[],
    private readonly builder: TreeBuilder,
  ) {
    const open = new Map<string, Tag[]>();
    const visit = (token: Token): void => {
      if (token.type === 'inline') token.children?.forEach(visit);
      if (token.type !== 'html_block' && token.type !== 'html_inline') return;
      const pieces = piecesOf(token.content);
      this.pieces.set(token, pieces);
      for (const tag of pieces.filter(isTag)) this.pair(tag, open);
    };
    tokens.forEach(visit);
  }

  private pair(tag: Tag, open: Map<string, Tag[]>): void {
    const starts = open.get(tag.name) ?? [];
    open.set(tag.name, starts);
    if (tag.isEnd) {
      this.ended.add(spelling(tag));
      const start = starts.pop();
      if (start) this.ends.set(start, tag);
    } else starts.push(tag);
    if (!/^(source|embed)$/.test(tag.name) || !tag.attrs.has('src')) return;
    for (const name of PLAYERS) {
      const player = open.get(name)?.at(-1);
      if (player && !this.sources.has(player)) this.sources.set(player, tag);
    }
  }

  /** Markdown's own text, in which a comment that began in a block of HTML may end. */
  text(text: string): void {
    if (this.hiddenUntil !== '-->') this.builder.text(text);
    else if (text.includes('-->')) {
      this.show();
      this.builder.text(text.slice(text.indexOf('-->') + 3));
    }
  }

  add(token: Token): void {
    const { builder } = this;
    let pieces = this.pieces.get(token) ?? [];
    if (this.hiddenUntil === '-->' && token.content.includes('-->')) {
      this.show();
      pieces = piecesOf(token.content.slice(token.content.indexOf('-->') + 3));
    }
    const [first = ''] = token.content.trimStart().startsWith('<!--') ? pieces.filter(isVisible) : pieces;
    const opensWithText = isTag(first) ? !this.isMarkup(first) : typeof first === 'string' && isVisible(first);
    const isProse = token.block && opensWithText && !this.hiddenUntil && builder.parent?.tag !== 'pre';
    if (isProse) builder.open('p', undefined, 'p');
    for (const [index, piece] of pieces.entries()) {
      if (typeof piece === 'string')
        this.text(decodeHTML(isProse && index === pieces.length - 1 ? piece.trimEnd() : piece));
      else if (piece === this.hiddenUntil) this.show();
      else if (this.hiddenUntil) continue;
      else if (!isTag(piece)) this.hideComment();
      else if (!this.isMarkup(piece)) this.addAsText(piece);
      else if (piece.isEnd) builder.closeWritten(piece.name);
      else this.start(piece);
    }
    if (!isProse) return;
    builder.closeWritten('p');
    builder.text('\n');
  }

  private isMarkup(tag: Tag): boolean {
    const { name, source, attrs } = tag;
    const hasEnd = this.ended.has(spelling(tag)) || (this.ends.has(tag) && spelling(tag) === name);
    const hasValues = attrs.size > 0 && source.includes('=');
    if (LEFT_OUT.has(name) || PLAYERS.has(name) || EMPTY.has(name))
      return tag.isEnd || hasValues || (hasEnd && this.ends.has(tag));
    if (VOID_TAGS.has(name)) return hasValues || /^[bh]r$/.test(name) || spelling(tag) === name;
    if ([...(IMPLIED.get(name)?.within ?? [])].some((parent) => this.builder.isWithin(parent))) return true;
    if (keptAs(name) || UNWRAPPED.has(name)) return hasEnd || (hasValues && source.includes('="'));
    return /[-:]/.test(name) && hasEnd;
  }

  private addAsText(tag: Tag): void {
    const isMeant = this.ends.has(tag) || (keptAs(tag.name) && spelling(tag) === tag.name && tag.attrs.size === 0);
    if (isMeant) {
      const cause = this.ends.has(tag) ? 'is not HTML that synd knows' : 'has no closing tag';
      this.builder.warnings.add(`<${sample(tag.name)}> ${cause}, and shows as written.`);
    }
    this.builder.text(decodeHTML(tag.source));
  }

  private start(tag: Tag): void {
    const { builder } = this;
    const { name } = tag;
    const warn = (text: string): void => builder.warnings.add(`<${sample(name)}> ${text}`);
    const kept = keptAs(name);
    if (isHidden(tag) || LEFT_OUT.has(name)) {
      warn(`${LEFT_OUT.has(name) ? '' : 'is marked as hidden, and '}is left out, with all that it holds.`);
      this.hideUntil(this.ends.get(tag));
    } else if (PLAYERS.has(name)) {
      const link = playerLink(tag, this.sources.get(tag));
      warn(
        link
          ? `shows as a link to ${sample(link.attrs?.href ?? '')}, not as a player.`
          : 'has no address to link to, and is left out.',
      );
      if (link && !/^([a-z]+:|\/)/i.test(link.attrs?.href ?? ''))
        warn('names a file that is not uploaded. Put the file on a host, and give its address.');
      if (link) builder.add(builder.parent ? link : { tag: 'p', children: [link] });
      this.hideUntil(this.ends.get(tag));
    } else if (kept) {
      if (kept === 'div' && name !== 'div' && name !== 'main') warn('is left out, and what it holds shows without it.');
      const implied = IMPLIED.get(name);
      for (const other of implied?.closes ?? []) builder.closeWritten(other, implied?.within);
      if (BLOCK_TAGS.has(kept)) builder.closeWritten('p', BLOCK_TAGS);
      if (name === 'a') builder.closeWritten('a');
      const attrs = allowedAttributes(tag, builder.warnings);
      if (VOID_TAGS.has(kept)) builder.add({ tag: kept, ...(attrs && { attrs }) });
      else builder.open(kept, attrs, name);
      // Authors write `<a id="top" />` for an empty element.
      if (/["' ]\/>$/.test(tag.source) && !this.ends.has(tag)) builder.closeWritten(name);
    } else if (!/^(picture|source|html|body|noscript)$/.test(name)) {
      warn(EMPTY.has(name) ? 'is left out.' : 'is left out, and what it holds shows without it.');
    }
  }

  private hideComment(): void {
    this.builder.warnings.add(
      'A comment is not closed in the block that opens it. All is hidden up to the next -->, or to the end.',
    );
    this.hideUntil('-->');
  }

  private hideUntil(end: Tag | '-->' | undefined): void {
    this.hiddenUntil = end;
    if (end) this.builder.hide();
  }

  private show(): void {
    this.hiddenUntil = undefined;
    this.builder.show();
  }
}

const isVisible = (piece: Piece): boolean => typeof piece !== 'string' || piece.trim() !== '';
