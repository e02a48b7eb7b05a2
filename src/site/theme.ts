import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ejs from 'ejs';

export interface Theme {
  readonly css: string;
  render(template: string, data: object): string;
}

const BUILT_IN = fileURLToPath(new URL('../../assets/theme-old', import.meta.url));

/** Templates call each other by name, through `partial`, so a name can later be served from another folder. */
export function loadTheme(folder = BUILT_IN): Theme {
  const templates = new Map<string, ejs.TemplateFunction>();
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.ejs'))) {
    const filename = join(folder, name);
    templates.set(name.slice(0, -'.ejs'.length), ejs.compile(readFileSync(filename, 'utf8'), { filename }));
  }
  function render(name: string, data: object): string {
    const template = templates.get(name);
    if (!template) throw new Error(`The theme has no template ${name}.ejs.`);
    return template({ ...data, partial: (other: string, more: object = {}) => render(other, { ...data, ...more }) });
  }
  return { css: readFileSync(join(folder, 'style.css'), 'utf8'), render };
}
