// Turns a post into messages that fit a platform. Each platform's `compose.ts` says what fits, and `cut-to-fit.ts` then
// cuts the text or splits it into a thread. Nothing here does I/O, so the preview and the sender agree.

export { markdownSpans } from '../../markdown/plain-text/markdown-spans.js';
export { type LinkSpan, type Span, type TextStyle, textOf } from '../../markdown/plain-text/span.js';
export { fitParts, wellFormed } from './cut-to-fit.js';
export { countGraphemes, shorten } from './graphemes.js';
