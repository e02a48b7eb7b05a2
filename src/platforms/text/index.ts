export { fitParts, wellFormed } from './fit.js';
export { countGraphemes, shorten } from './graphemes.js';
export { markdownSpans } from './markdown.js';
export { type LinkSpan, type Span, type TextStyle, textOf } from './span.js';
