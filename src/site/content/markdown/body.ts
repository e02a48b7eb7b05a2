import { BLOCK_TAGS, type Element, elementsIn, type TextNode, textIn } from '../../../markdown/tree.js';
import { wordsIn } from '../../../markdown/words.js';
import { codeBlock } from './code.js';
import { DIALECTS, type Generator, harmless, type Writing } from './dialect.js';
import { htmlText } from './escape.js';
import { inlineMarkdown } from './inline.js';
import { tableMarkdown } from './table.js';

export interface BodyOptions {
  readonly generator: Generator;
  /** The page's whole address, from which relative links are resolved. */
  readonly url: string;
  /** The address to write for a `src` that names one of the post's own images. */
  readonly image?: (src: string) => string | undefined;
}

/** Readers drop what is nested much deeper, or run out of stack. */
const MAX_DEPTH = 8;

interface Block {
  readonly text: string;
  /** A list's marker, which the list after it must not share. */
  readonly marker?: string;
}

const isBlock = (node: TextNode): boolean =>
  typeof node !== 'string' &&
  (BLOCK_TAGS.has(node.tag) || node.attrs?.display === 'block' || (node.children?.some(isBlock) ?? false));

const hasTag = (node: TextNode, tag: string): node is Element => typeof node !== 'string' && node.tag === tag;
const joined = (blocks: readonly Block[]): string => blocks.map(({ text }) => text).join('\n\n');
const hanging = (marker: string, text: string, width = marker.length): string =>
  marker + (text || '&nbsp;').replace(/\n(?=[^\n])/g, `\n${' '.repeat(width)}`);

/** A link or a mark around whole blocks moves into each of them. */
function pushedInto(wrapper: Element): TextNode[] {
  const wrap = (node: TextNode): TextNode => {
    if (!isBlock(node)) return { ...wrapper, children: [node] };
    const block = node as Element;
    return block.tag === 'pre' || block.tag === 'math'
      ? block
      : { ...block, children: block.children?.map(wrap) ?? [] };
  };
  return (wrapper.children ?? []).map((node) => (textIn(node).trim() || typeof node !== 'string' ? wrap(node) : node));
}

/**
 * A sanitised tree as Markdown that the generator shows with the same words, and in which it finds nothing to run.
 * The warnings say what its page will show in another way.
 */
export function bodyMarkdown(
  tree: readonly TextNode[],
  options: BodyOptions,
): { markdown: string; warnings: string[] } {
  const dialect = DIALECTS[options.generator];
  const writing: Writing = { ...options, dialect, image: options.image ?? (() => undefined), warnings: new Set() };
  const top: Block[] = [];

  function blocksOf(nodes: readonly TextNode[] = [], depth = 0, blocks: Block[] = []): Block[] {
    let run: TextNode[] = [];
    const endRun = (): void => {
      const text = inlineMarkdown(run, 'paragraph', writing);
      if (text) blocks.push({ text });
      run = [];
    };
    for (const node of nodes) {
      if (isBlock(node)) {
        endRun();
        addBlock(node as Element, depth, blocks);
      } else run.push(node);
    }
    endRun();
    return blocks;
  }

  function addBlock(element: Element, depth: number, blocks: Block[]): void {
    const { tag, attrs, children = [] } = element;
    const add = (text: string): unknown => text && blocks.push({ text });
    const mayNest = depth < MAX_DEPTH;
    if (tag === 'hr') add('* * *');
    else if (/^h[1-6]$/.test(tag)) {
      const text = inlineMarkdown(children, 'heading', writing).replace(/(?<!\\)#$/, '&#35;');
      add(text && `${'#'.repeat(Number(tag[1]))} ${text}`);
    } else if (tag === 'pre' || tag === 'math') {
      if (tag === 'math') writing.warnings.add(`${dialect.name} will show formulas as their TeX source.`);
      const language =
        tag === 'math' ? 'tex' : elementsIn(children, 'code')[0]?.attrs?.class?.slice('language-'.length);
      add(codeBlock(codeIn(element), language ?? '', top.length === 0, writing));
    } else if (tag === 'blockquote' && mayNest) {
      const lines = joined(blocksOf(children, depth + 1)).split('\n');
      add(lines.some(Boolean) ? lines.map((line) => (line ? `> ${line}` : '>')).join('\n') : '');
    } else if (tag === 'table') {
      const { rows, rest } = tableMarkdown(element, writing);
      blocksOf(rest, depth, blocks);
      add(rows);
    } else if (attrs?.class === 'footnotes' && dialect.extensions) {
      const notes = elementsIn(children, 'ol')[0]?.children?.filter((node) => hasTag(node, 'li')) ?? [];
      for (const [at, note] of notes.entries()) add(hanging(`[^${at + 1}]: `, joined(blocksOf(note.children, 1)), 4));
    } else if (/^(ul|ol|menu)$/.test(tag) && mayNest) addList(element, depth, blocks);
    else if (tag === 'details' && dialect.html && mayNest) {
      const summary = children.find((node) => hasTag(node, 'summary'));
      const words = htmlText(harmless(wordsIn(summary ? [summary] : []), dialect));
      const inner = joined(
        blocksOf(
          children.filter((node) => node !== summary),
          depth + 1,
        ),
      );
      const start = `<details${attrs?.open === undefined ? '' : ' open'}${dialect.kramdown ? ' markdown="1"' : ''}>`;
      const label = words && `\n<summary${dialect.kramdown ? ' markdown="0"' : ''}>${words}</summary>`;
      add(`${start}${label}\n\n${inner}\n\n</details>`);
    } else {
      if (tag === 'details')
        writing.warnings.add(
          `${dialect.name} drops HTML, so it will show what a content warning or <details> folds away.`,
        );
      if (attrs?.class === 'footnotes') add('* * *');
      blocksOf(BLOCK_TAGS.has(tag) ? children : pushedInto(element), depth, blocks);
    }
  }

  function addList({ tag, attrs, children = [] }: Element, depth: number, blocks: Block[]): void {
    const items = children.filter((node) => typeof node !== 'string' || node.trim());
    if (items.length === 0) return;
    const [usual, other] = tag === 'ol' ? ['.', ')'] : ['-', '+'];
    const follows = blocks.at(-1)?.marker === usual;
    const marker = follows && !dialect.kramdown ? other : usual;
    const start = /^\d{1,8}$/.test(attrs?.start ?? '') ? Number(attrs?.start) : 1;
    if (attrs?.reversed !== undefined || attrs?.type || items.some((item) => hasTag(item, 'li') && item.attrs?.value))
      writing.warnings.add(`${dialect.name} will number a list 1, 2, 3, whatever its HTML says.`);
    const isLoose = items.some((item) => hasTag(item, 'li') && item.children?.some((node) => hasTag(node, 'p')));
    const texts = items.map((item, at) => {
      const [first, ...more] = blocksOf(hasTag(item, 'li') ? item.children : [item], depth + 1);
      // Only a list that starts at one may follow a line of text directly.
      const gap = ({ text }: Block): string =>
        !isLoose && more.length === 1 && /^(-|1\.) /.test(text) ? '\n' : '\n\n';
      const isText = first && !first.marker && !/^[<>|`]/.test(first.text);
      const text =
        boxOf(item) + (first?.text ?? '') + more.map((block) => (isText ? gap(block) : '\n\n') + block.text).join('');
      return hanging(tag === 'ol' ? `${start + at}${marker} ` : `${marker} `, text);
    });
    // Kramdown joins neighbouring lists whatever their markers, and takes a list's start only from an attribute.
    if (follows && dialect.kramdown) blocks.push({ text: '^' });
    const attribute = dialect.kramdown && start !== 1 ? `\n{: start="${start}"}` : '';
    blocks.push({ text: texts.join(isLoose ? '\n\n' : '\n') + attribute, marker: marker as string });
  }

  function boxOf(item: TextNode): string {
    if (!hasTag(item, 'li') || item.attrs?.class !== 'task') return '';
    const isDone = elementsIn([item], 'input')[0]?.attrs?.checked !== undefined;
    if (dialect.extensions) return isDone ? '[x] ' : '[ ] ';
    return isDone ? '☑ ' : '☐ ';
  }

  const markdown = joined(blocksOf(tree, 0, top));
  return { markdown: markdown && `${markdown}\n`, warnings: [...writing.warnings] };
}

const codeIn = (node: TextNode): string =>
  typeof node === 'string' ? node : node.tag === 'br' ? '\n' : (node.children ?? []).map(codeIn).join('');
