const CODE =
  /^[ \t>]*(`{3,}|~{3,})[^`\n]*\n[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))|^(?: {4}|\t)(?![ \t]*(?:[-*+]|\d+\.) ).*|(`+)[^`\n].*?\2/gm;
const EMBED = /!\[\[([^[\]|\n]+\.(?:jpe?g|png|gif|webp|avif|svg|tiff?))(?:\\?\|([^[\]\n]*))?\]\]/gi;

/** Applies `change` to the text between code samples. */
export function outsideCode(body: string, change: (text: string) => string): string {
  let result = '';
  let done = 0;
  for (const { 0: code, index } of body.matchAll(CODE)) {
    result += change(body.slice(done, index)) + code;
    done = index + code.length;
  }
  return result + change(body.slice(done));
}

/** Spells Obsidian's `![[image|alt or width]]` as Markdown does. */
export function withPlainEmbeds(body: string): string {
  if (!body.includes('![[')) return body;
  return outsideCode(body, (text) =>
    text.replace(EMBED, (_embed, path: string, label = '') => {
      const src = path
        .trim()
        .replace(/[\s()<>%#?]/g, (mark) => (/[()]/.test(mark) ? `\\${mark}` : encodeURIComponent(mark)));
      return `![${label.replace(/(^|\|)\d+(x\d+)?$/, '')}](${src})`;
    }),
  );
}
