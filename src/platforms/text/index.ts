export { fitContent } from './fit.js';
export { countGraphemes } from './graphemes.js';
export { markdownSpans } from './markdown.js';
export { type LinkSpan, type Span, type TextStyle, textOf } from './span.js';
