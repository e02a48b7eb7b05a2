import type { Element } from '../tree.js';
import { isSafeAddress } from './allowed-html.js';
import type { Tag } from './html-pieces.js';

/** The link that stands for a player. `inner` is the first `<source>` in it. */
export function playerLink({ name, attrs }: Tag, inner?: Tag): Element | undefined {
  const given = (attrs.get('src') || attrs.get('data') || attrs.get('data-src') || inner?.attrs.get('src'))?.trim();
  if (!given || !isSafeAddress(given)) return undefined;
  const href = pageOf(given.replace(/^\/\//, 'https://'));
  const title = attrs.get('title')?.trim();
  return {
    tag: 'a',
    attrs: { href, 'data-player': name, ...(!title && { 'data-bare': '' }) },
    children: [title || href],
  };
}

/** These two players are made to be framed, and have a page that is made to be visited. */
function pageOf(address: string): string {
  const youtube = /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/(?:embed|v)\/(?!videoseries)([\w-]+)/.exec(
    address,
  );
  const start = /[?&]start=(\d+)/.exec(address);
  if (youtube) return `https://www.youtube.com/watch?v=${youtube[1]}${start ? `&t=${start[1]}` : ''}`;
  const vimeo = /^https?:\/\/player\.vimeo\.com\/video\/(\d+)/.exec(address);
  return vimeo && !/[?&]h=/.test(address) ? `https://vimeo.com/${vimeo[1]}` : address;
}
