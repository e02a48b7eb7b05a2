import ejs from 'ejs';
import { compileError } from './theme-error.js';

export type Template = (locals: Record<string, unknown>) => string;

const MAX_VARIANTS = 50;

/**
 * EJS finds variables by `with`, which V8 cannot optimise. So a template is compiled again for each set of names
 * that it is given, with those as plain variables.
 */
export function compile(file: string, source: string): Template {
  // Spares EJS a slow copy of the variables for each partial. Their names come from templates, never from posts.
  const options = { filename: file, async: false as const, unsafePrototypeLocals: true, escape: escapeValue };
  let general: Template;
  try {
    general = ejs.compile(source, options);
  } catch (error) {
    throw compileError(file, source, error);
  }
  function compileFor(names: string[]): Template {
    try {
      // The block lets a template declare a name that it was also given.
      return ejs.compile(`<% { %>${source}<% } %>`, {
        ...options,
        _with: false,
        destructuredLocals: names,
      });
    } catch {
      // One of the names is not a valid name for a variable.
      return general;
    }
  }
  const variants: { names: string[]; run: Template }[] = [];
  return (locals) => {
    const given = Object.keys(locals);
    let variant = variants.find(
      ({ names }) => names.length === given.length && names.every((name, at) => name === given[at]),
    );
    if (!variant) {
      if (variants.length >= MAX_VARIANTS) return general(locals);
      variant = { names: given, run: compileFor(given) };
      variants.push(variant);
    }
    return variant.run(locals);
  };
}

/** Most values need no escaping, and looking is quicker than replacing. */
function escapeValue(value?: unknown): string {
  return typeof value === 'string' && !/[&<>'"]/.test(value) ? value : ejs.escapeXML(value);
}
