import { literal, plain, QUOTE, type Span, STRIKE, textOf } from './span.js';

/** What each line of a quotation or a list item starts with. */
interface Margin {
  /** For the next line. A list item's marker gives way to spaces once it is written. */
  start: Span;
  isWritten: boolean;
}

/** Deeper margins are not shown, so that the text grows in line with the body. */
const MAX_MARGINS = 8;
const INDENT = literal('  ');

/**
 * Lays text out in lines. Spaces, line breaks and marks wait for the next word, so that none is left at either end, and
 * an element with no words leaves nothing.
 */
export class SpanWriter {
  private readonly spans: Span[] = [];
  private readonly margins: Margin[] = [];
  private hasSpace = false;
  private lineEnds = 0;
  private oneLineDepth = 0;
  private strikeDepth = 0;
  private isStrikeOpen = false;
  /** Inside a link: where its label starts among the spans, once it has one. */
  private label: { start?: number } | undefined;

  /** Any run of white space is one space. */
  write(text: string, spanOf: (text: string) => Span = plain): void {
    const spaced = text.replace(/[ \t\n\r\f]{2,}|[\t\n\r\f]/g, ' ');
    if (spaced.startsWith(' ')) this.hasSpace = true;
    this.add(spanOf(spaced.slice(spaced.startsWith(' ') ? 1 : 0, spaced.endsWith(' ') ? -1 : undefined)));
    if (spaced.endsWith(' ')) this.hasSpace = true;
  }

  /** Keeps the lines and their indentation. */
  writeLines(text: string): void {
    for (const [index, line] of text.split('\n').entries()) {
      if (index > 0) this.newLine();
      if (line.trim()) this.add(literal(line.trimEnd()));
    }
  }

  newLine(): void {
    this.endBlock(this.lineEnds > 0 ? 2 : 1);
  }

  endBlock(lineEnds: 1 | 2): void {
    if (this.oneLineDepth > 0) this.hasSpace = true;
    else this.lineEnds = Math.max(this.lineEnds, lineEnds);
  }

  inMargin(start: Span, write: () => void): void {
    this.margins.push({ start, isWritten: false });
    if (this.oneLineDepth > 0 && start !== QUOTE) this.write(start.text, literal);
    write();
    this.margins.pop();
  }

  onOneLine(write: () => void): void {
    this.oneLineDepth++;
    write();
    this.oneLineDepth--;
  }

  get isOnOneLine(): boolean {
    return this.oneLineDepth > 0;
  }

  struck(write: () => void): void {
    this.strikeDepth++;
    write();
    this.strikeDepth--;
  }

  /** What `write` writes becomes the label. A link inside another keeps only its words. */
  link(url: string, write: () => void): void {
    if (this.label) {
      write();
      return;
    }
    const label: { start?: number } = {};
    this.label = label;
    this.onOneLine(write);
    this.label = undefined;
    if (label.start === undefined) this.add({ kind: 'link', text: url, url });
    else this.spans.push({ kind: 'link', text: textOf(this.spans.splice(label.start)), url });
  }

  finish(): Span[] {
    if (this.isStrikeOpen) this.spans.push(STRIKE);
    return this.spans;
  }

  private add(span: Span): void {
    if (!span.text) return;
    const isFirst = this.spans.length === 0;
    if (!span.text.trim() && (isFirst || this.lineEnds > 0)) return;
    if (this.isStrikeOpen && (this.strikeDepth === 0 || this.lineEnds > 0)) this.toggleStrike();
    if (isFirst || this.lineEnds > 0) this.startLine(isFirst);
    else if (this.hasSpace) this.push(plain(' '));
    this.hasSpace = false;
    this.lineEnds = 0;
    if (!this.isStrikeOpen && this.strikeDepth > 0) this.toggleStrike();
    if (this.label) this.label.start ??= this.spans.length;
    this.push(span);
  }

  private startLine(isFirst: boolean): void {
    const margins = this.margins.slice(0, MAX_MARGINS);
    if (!isFirst) this.push(plain('\n'));
    if (!isFirst && this.lineEnds > 1) {
      const going = margins.slice(0, margins.findLastIndex(({ start, isWritten }) => isWritten && start === QUOTE) + 1);
      if (going.length > 0) this.push({ ...QUOTE, text: textOf(going.map(({ start }) => start)).trimEnd() });
      this.push(plain('\n'));
    }
    for (const margin of margins) {
      this.push(margin.start);
      margin.isWritten = true;
      if (margin.start !== QUOTE) margin.start = INDENT;
    }
  }

  private toggleStrike(): void {
    this.spans.push(STRIKE);
    this.isStrikeOpen = !this.isStrikeOpen;
  }

  /** Prose is joined, since emphasis may fall inside a tag or a name. */
  private push(span: Span): void {
    const last = this.spans.at(-1);
    if (last && isProse(last) && isProse(span) && this.label?.start !== this.spans.length)
      this.spans[this.spans.length - 1] = plain(last.text + span.text);
    else this.spans.push(span);
  }
}

function isProse(span: Span): boolean {
  return span.kind === 'text' && !span.isLiteral;
}
