import { createRequire } from 'node:module';
import type Temml from 'temml';

const MAX_LENGTH = 10_000;
let temml: typeof Temml | undefined;

/** A formula as MathML, or why it cannot be. */
export function toMathml(tex: string, displayMode: boolean): { mathml: string } | { fault: string } {
  if (tex.length > MAX_LENGTH) return { fault: 'it is over 10,000 characters long' };
  temml ??= createRequire(import.meta.url)('temml') as typeof Temml;
  try {
    // `xml` adds the namespace, which a feed reader may need. The caps hold macros and lengths in check.
    const options = {
      displayMode,
      xml: true,
      throwOnError: true,
      maxExpand: 200,
      maxSize: [20, 200] as [number, number],
    };
    // Authors often leave out the environment that `&` needs.
    const needsRows = displayMode && /(?<!\\)&/.test(tex) && !tex.includes('\\begin');
    return { mathml: temml.renderToString(needsRows ? `\\begin{aligned}${tex}\\end{aligned}` : tex, options) };
  } catch (error) {
    return {
      fault: (error as Error).message.replace(/^\s*(ParseError:)?\s*|( at (position|end of input)|\n)[\s\S]*/g, ''),
    };
  }
}
