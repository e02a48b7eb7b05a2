import MarkdownIt, { type Token } from 'markdown-it';
import { writeHtml } from './html-spans.js';
import type { Span } from './span.js';
import { SpanWriter } from './span-writer.js';

const markdown = new MarkdownIt({ html: true, linkify: true });
// Otherwise `notes.md` would be a link, and `@ann@example.com` an email address.
markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false });

/** Markdown as clean plain text. Relative links lead from `pageUrl`. */
export function markdownSpans(source: string, pageUrl: string | null = null): Span[] {
  const writer = new SpanWriter(pageUrl);
  const tokens = markdown.parse(source, {});
  let listDepth = 0;
  let marker = '';
  for (const [index, token] of tokens.entries()) {
    const { type } = token;
    if (type.endsWith('_list_open')) listDepth++;
    else if (type.endsWith('_list_close')) writer.endBlock(--listDepth > 0 ? 1 : 2);
    else if (type === 'list_item_open') marker = token.info ? `${token.info}${token.markup}` : '•';
    else if (type === 'inline') {
      if (marker) writer.writeVerbatim(`${'  '.repeat(Math.max(listDepth - 1, 0))}${marker}`);
      if (marker) writer.write(' ');
      else if (tokens[index - 2]?.type === 'blockquote_open') writer.write('> ');
      marker = '';
      writeInline(token.children ?? [], writer);
    } else if (type === 'fence' || type === 'code_block') {
      writer.writeVerbatim(token.content);
      writer.endBlock(2);
    } else if (type === 'html_block') {
      writeHtml(token.content, writer, markdown.utils.unescapeAll);
      writer.endBlock(2);
    } else if (type === 'td_close' || type === 'th_close') {
      if (tokens[index + 1]?.type !== 'tr_close') writer.write(' | ');
    } else if (token.nesting < 1) {
      writer.endBlock(token.hidden || /^(list_item|tr|thead)_close$/.test(type) ? 1 : 2);
    }
  }
  return writer.finish();
}

function writeInline(tokens: readonly Token[], writer: SpanWriter): void {
  let isBareLink = false;
  for (const [index, token] of tokens.entries()) {
    const { type } = token;
    if (type === 'link_open') {
      const href = String(token.attrGet('href') ?? '');
      writer.openLink(token.info === 'auto' && href.startsWith('//') ? '' : href);
      isBareLink = token.info === 'auto' && /^https?:/i.test(href) && URL.canParse(href);
    } else if (type === 'link_close') {
      writer.closeLink();
      isBareLink = false;
    } else if (type === 'softbreak' || type === 'hardbreak') {
      if (!/^<br\b/i.test(tokens[index - 1]?.content ?? '')) writer.newLine();
    } else if (type === 'code_inline') writer.writeVerbatim(token.content);
    else if (type === 'html_inline') writeHtml(token.content, writer, markdown.utils.unescapeAll);
    else if (type === 'image') writeInline(token.children ?? [], writer);
    // Struck-out words would say the opposite without their marks.
    else if (type === 's_open' || type === 's_close') writer.write(token.markup);
    else if (!isBareLink) writer.write(token.content);
  }
}
