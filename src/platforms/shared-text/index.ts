// Turns a post into messages that fit a platform. Each platform's `compose.ts` says what fits and its `syntax.ts` what is
// live, and `cut-to-fit.ts` then cuts the text or splits it into a thread. Nothing here does I/O, so the preview and the
// sender agree.

export { markdownSpans } from '../../markdown/plain-text/markdown-spans.js';
export { type LinkSpan, type Span, textOf } from '../../markdown/plain-text/span.js';
export { wellFormed } from './copy-text.js';
export { fitParts } from './cut-to-fit.js';
export { detectSpans } from './detect-spans.js';
export { countGraphemes, shorten } from './graphemes.js';
export { withJoiner } from './keep-as-meant.js';
export type { Found, Syntax, TextStyle } from './style.js';
