import { absolute } from '../links.js';
import { toMathml } from '../mathml.js';
import { type Element, type TextNode, tagSet, textIn, VOID_TAGS } from '../tree.js';
import { directionsIn } from './direction.js';
import { escapeHtml } from './entities.js';
import { createHighlighter } from './highlight.js';

/** What an `<img>` needs. `srcset` is empty when the image has one size only. */
interface ImageAttributes {
  readonly src: string;
  readonly srcset: string;
  readonly width: number;
  readonly height: number;
}

/** The width of the built-in theme's column. */
const SIZES = '(min-width: 42rem) 39.5rem, calc(100vw - 2.5rem)';

const SWITCHES = tagSet('checked disabled open reversed');

export interface Rendering {
  readonly url: string;
  /** The stored image that a `src` names, if any. */
  attachment?(src: string): ImageAttributes | undefined;
}

/** The tree as HTML. Links, but for those within the page, are made absolute from `url`. */
export function htmlOf(tree: readonly TextNode[], rendering: Rendering): string {
  const directions = directionsIn(tree);
  const highlight = createHighlighter();

  function write(nodes: readonly TextNode[] = [], parent?: Element): string {
    let html = '';
    for (const node of nodes) html += typeof node === 'string' ? escapeHtml(node) : writeElement(node, parent);
    return html;
  }

  function writeElement(element: Element, parent?: Element): string {
    const { tag, attrs, children } = element;
    if (tag === 'math') return mathsOf(element);
    const direction = attrs?.dir ? undefined : directions?.get(element);
    const start = `<${tag}${written(attributesOf(element, rendering))}${direction ? ` dir="${direction}"` : ''}`;
    if (VOID_TAGS.has(tag)) return `${start} />`;
    const isCode = parent?.tag === 'pre' && tag === 'code' && children?.length === 1 && typeof children[0] === 'string';
    const language = isCode && attrs?.class?.slice('language-'.length);
    const content = (language && highlight(textIn(element), language)) || write(children, element);
    const anchor =
      attrs?.['data-anchor'] === undefined
        ? ''
        : `<a href="#${escapeHtml(attrs.id ?? '')}" class="anchor" aria-label="Link to this section"></a>`;
    return `${start}>${content}${anchor}</${tag}>`;
  }

  return write(tree);
}

function mathsOf(element: Element): string {
  const tex = textIn(element);
  const made = toMathml(tex, element.attrs?.display === 'block');
  return 'mathml' in made ? made.mathml : `<code>${escapeHtml(tex)}</code>`;
}

function attributesOf({ tag, attrs }: Element, rendering: Rendering): Element['attrs'] {
  if (tag === 'img') return imageAttributes(attrs ?? {}, rendering);
  if (tag === 'a' && attrs?.href !== undefined) return { ...attrs, href: absolute(attrs.href, rendering.url) };
  // What scrolls sideways must be within reach of the keyboard.
  return tag === 'pre' || tag === 'table' ? { tabindex: '0', ...attrs } : attrs;
}

function written(attrs: Element['attrs']): string {
  let html = '';
  for (const name in attrs) {
    if (SWITCHES.has(name)) html += ` ${name}`;
    else if (!name.startsWith('data-')) html += ` ${name}="${escapeHtml(attrs[name] as string)}"`;
  }
  return html;
}

function imageAttributes(given: Record<string, string>, rendering: Rendering): Record<string, string> {
  const { src = '', ...rest } = given;
  const stored = rendering.attachment?.(src);
  if (!stored) return { src: src && absolute(src, rendering.url), alt: '', ...rest, loading: 'lazy' };
  return {
    src: stored.src,
    alt: '',
    ...rest,
    ...(stored.srcset && { srcset: stored.srcset, sizes: SIZES }),
    ...(!rest.width && !rest.height && { width: `${stored.width}`, height: `${stored.height}` }),
    loading: 'lazy',
  };
}
