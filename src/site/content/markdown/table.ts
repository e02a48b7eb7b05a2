import type { Element, TextNode } from '../../../markdown/tree.js';
import type { Writing } from './dialect.js';
import { inlineMarkdown } from './inline.js';

const RULES: Record<string, string> = { left: ':--', center: ':-:', right: '--:' };
const MAX_SPAN = 20;

const isElement = (node: TextNode): node is Element => typeof node !== 'string';
const isCell = (node: TextNode): node is Element => isElement(node) && (node.tag === 'td' || node.tag === 'th');

/** A table's rows, and whatever else it holds, such as its caption. */
export function tableMarkdown(table: Element, writing: Writing): { rows: string; rest: TextNode[] } {
  const rows: Element[][] = [];
  const rest: TextNode[] = [];
  const visit = (node: TextNode): void => {
    if (isCell(node) && rows.length > 0) rows.at(-1)?.push(node);
    else if (isElement(node) && /^t(r|head|body|foot)$/.test(node.tag)) {
      if (node.tag === 'tr') rows.push([]);
      node.children?.forEach(visit);
    } else rest.push(node);
  };
  table.children?.forEach(visit);

  const texts = rows.map((row) =>
    row.flatMap(({ attrs, children = [] }) => {
      if (attrs?.colspan || attrs?.rowspan)
        writing.warnings.add(`${writing.dialect.name} will show a table's merged cells as single ones.`);
      const more = Math.max(0, Math.min(Math.trunc(Number(attrs?.colspan)) || 1, MAX_SPAN) - 1);
      return [inlineMarkdown(children, 'cell', writing), ...Array<string>(more).fill('')];
    }),
  );
  const width = texts.reduce((most, row) => Math.max(most, row.length), 0);
  if (width === 0) return { rows: '', rest };
  const first = rows[0] ?? [];
  // Markdown has no table without a head.
  const head = first.every(({ tag }) => tag === 'th') ? (texts.shift() ?? []) : [];
  const columns = Array.from({ length: width }, (_, at) => at);
  const rule = (at: number): string =>
    RULES[/left|center|right/.exec(Object.values(first[at]?.attrs ?? {}).join())?.[0] ?? ''] ?? '---';
  // Kramdown takes a row of empty cells for a rule, and needs a row below the head.
  const filled = (row: string[]): string[] => (row.some(Boolean) ? row : ['&nbsp;']);
  const body = (texts.length > 0 ? texts : [[]]).map(filled);
  const lines = [columns.map((at) => filled(head)[at] ?? ''), columns.map(rule), ...body];
  return { rows: lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'), rest };
}
