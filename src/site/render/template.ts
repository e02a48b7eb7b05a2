import ejs from 'ejs';
import { remember } from './remember.js';
import { compileError } from './theme-error.js';

export type Template = (locals: Record<string, unknown>) => string;

/**
 * EJS finds variables by `with`, which V8 cannot optimise. So a template is compiled again for each set of names
 * that it is given, with those as plain variables.
 */
export function compile(file: string, source: string): Template {
  // Spares EJS a slow copy of the variables for each partial. Their names come from templates, never from posts.
  const options = { filename: file, async: false as const, unsafePrototypeLocals: true };
  let general: Template;
  try {
    general = ejs.compile(source, options);
  } catch (error) {
    throw compileError(file, source, error);
  }
  const forNames = remember((names): Template => {
    try {
      // The block lets a template declare a name that it was also given.
      return ejs.compile(`<% { %>${source}<% } %>`, {
        ...options,
        _with: false,
        destructuredLocals: names.split('\0'),
      });
    } catch {
      // Some name cannot be a variable's.
      return general;
    }
  });
  return (locals) => forNames(Object.keys(locals).join('\0'))(locals);
}
