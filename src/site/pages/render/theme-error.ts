import { Script } from 'node:vm';

export class ThemeError extends Error {
  override readonly name = 'ThemeError';

  constructor(
    readonly file: string,
    readonly line: number,
    readonly reason: string,
  ) {
    super(`${file}:${line}: ${reason}`);
  }
}

const textOf = (error: unknown): string => String((error as Error | undefined)?.message ?? error);

export function renderError(file: string, error: unknown): ThemeError {
  // EJS prefixes the message again in each template that the error passes through.
  if (error instanceof ThemeError) return new ThemeError(error.file, error.line, error.reason);
  const [, line = 1, reason = textOf(error)] = /^[^\n]*:(\d+)\n.*?\n\n(.*)$/s.exec(textOf(error)) ?? [];
  return new ThemeError(file, Number(line), reason);
}

/** EJS names no line for a syntax error, so the template's code is parsed again, each line in its place. */
export function compileError(file: string, source: string, error: unknown): ThemeError {
  const breaksIn = (text: string): string => text.replace(/[^\n]/g, '');
  const lineAt = (index: number): number => breaksIn(source.slice(0, index)).length + 1;
  let code = '';
  let end = 0;
  for (const tag of source.matchAll(/<%(?!%)([=#_-]?)(.*?)(?:[-_]?(%>)|(?=<%)|$)/gs)) {
    const [whole, mode, inner = '', close] = tag;
    if (!close) return new ThemeError(file, lineAt(tag.index), 'This <% has no %> to close it.');
    const statement = mode === '#' ? breaksIn(inner) : inner.replace(/(^|\s)\/\/[^\n'"`]*$/, '');
    code += breaksIn(source.slice(end, tag.index));
    code += mode === '=' || mode === '-' ? `;print(${statement.replace(/;(\s*)$/, '$1')});` : `;${statement}`;
    end = tag.index + whole.length;
  }
  try {
    new Script(code, { filename: 'template' });
  } catch (found) {
    const line = /^template:(\d+)/.exec((found as Error).stack ?? '')?.[1];
    const reason = textOf(found).replace('Unexpected end of input', 'A { or ( on or before this line is never closed.');
    return new ThemeError(file, Number(line ?? 1), reason);
  }
  return new ThemeError(file, 1, textOf(error).split('\n')[0] ?? '');
}
