import { outsideCode } from '../../markdown/code-ranges.js';
import { LIQUID_COMMENT, LIQUID_INLINE_COMMENT, withoutComments } from '../../markdown/private-comments.js';

// One that is never closed matches too, so that the rest of the text is searched only once.
const HIGHLIGHT =
  /^\{(?:%|\{<) *highlight +([\w+#-]+)(?![\w+#-]).*\n([\s\S]*?)(?:(^\{(?:%|\{<) *(?:end|\/ ?)highlight.*)|(?![\s\S]))/gm;

/** Spells the commonest Liquid tags and Hugo shortcodes as Markdown. Any other stays as text, with a warning. */
export function withoutTemplates(body: string, warnings: string[]): string {
  if (!/\{[{%]/.test(body)) return body;
  const left = new Set<string>();
  const shown = [LIQUID_COMMENT, LIQUID_INLINE_COMMENT].reduce(
    withoutComments,
    body.replace(HIGHLIGHT, (all, language, code, end) => (end ? `\`\`\`${language}\n${code}\`\`\`` : all)),
  );
  const plain = outsideCode(shown, (text) => {
    const changed = text
      .replace(/\{%-? *(end)?raw *-?%\}/g, '')
      .replace(/\{\{ *site\.(base)?url *\}\}/g, '')
      .replace(/\{\{ *["']([^"'\n]+)["'] *\| *(relative_url|absolute_url|prepend: *site\.baseurl) *\}\}/g, '$1')
      .replace(/\{\{[<%] *figure\s((?:(?!\{\{[<%])[^}])*?)[>%]\}\}/g, figure);
    for (const [tag] of changed.matchAll(/\{(?:%|\{[<%]) *\w+/g)) left.add(tag);
    return changed;
  });
  if (left.size > 0) warnings.push(`Template tags stay as text: ${[...left].map((tag) => `${tag} …`).join(', ')}`);
  return plain;
}

function figure(whole: string, attributes: string): string {
  const value = (key: string): string | undefined => new RegExp(`\\b${key}="([^"]*)"`).exec(attributes)?.[1];
  const caption = value('caption') ?? value('title');
  const alt = (value('alt') ?? caption ?? '').replace(/[[\]]/g, '\\$&');
  return value('src') ? `![${alt}](<${value('src')}>)${caption ? `\n\n${caption}` : ''}` : whole;
}
