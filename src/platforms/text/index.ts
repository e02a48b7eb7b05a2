export { markdownSpans } from '../../markdown/plain-text/markdown-spans.js';
export { type LinkSpan, type Span, type TextStyle, textOf } from '../../markdown/plain-text/span.js';
export { fitParts, wellFormed } from './cut-to-fit.js';
export { countGraphemes, shorten } from './graphemes.js';
