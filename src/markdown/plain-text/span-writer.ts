import { detectSpans, isWebUrl } from './detect-spans.js';
import { joinPlain, plain, type Span } from './span.js';

/** Collects text, with no line breaks at either end and no more between blocks than were asked for. */
export class SpanWriter {
  private readonly spans: Span[] = [];
  private prose = '';
  private gap = '';
  private started = false;
  private link: { url: string; label: string } | undefined;

  /** Relative links lead from `pageUrl`. Without it they keep only their label. */
  constructor(private readonly pageUrl: string | null) {}

  write(text: string): void {
    const words = text.trim();
    const before = text.slice(0, text.length - text.trimStart().length);
    if (!this.gap.endsWith('\n')) this.gap += before;
    if (!words) return;
    this.closeGap();
    if (this.link) this.link.label += words;
    else this.prose += words;
    this.gap = text.slice(before.length + words.length);
  }

  /** Code keeps its indentation, and its `@` and `#` mean nothing. */
  writeVerbatim(text: string): void {
    if (this.link || !text.trim()) {
      this.write(text);
      return;
    }
    this.closeGap();
    this.push(plain(text.trimEnd()));
  }

  newLine(): void {
    this.gap = this.gap.includes('\n') ? '\n\n' : '\n';
  }

  endBlock(lines: 1 | 2): void {
    this.gap = lines === 2 || this.gap.includes('\n\n') ? '\n\n' : '\n';
  }

  openLink(href: string): void {
    this.closeLink();
    const base = this.pageUrl ?? undefined;
    const url = !isWebUrl(href) && URL.canParse(href, base) ? new URL(href, base).href : href;
    if (href && isWebUrl(url)) this.link = { url, label: '' };
  }

  closeLink(): void {
    if (!this.link) return;
    const { url, label } = this.link;
    if (!label) this.closeGap();
    this.link = undefined;
    this.push({ kind: 'link', text: label || url, url });
  }

  finish(): Span[] {
    this.closeLink();
    this.push(plain(''));
    return joinPlain(this.spans);
  }

  private closeGap(): void {
    if (this.link?.label) this.link.label += this.gap;
    else if (this.started) this.prose += this.gap;
    this.gap = '';
    this.started = true;
  }

  private push(span: Span): void {
    for (const found of detectSpans(this.prose)) this.spans.push(found);
    this.prose = '';
    this.spans.push(span);
  }
}
