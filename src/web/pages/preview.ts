import type { Network } from '../../platforms/networks.js';
import { PLATFORMS } from '../../platforms/registry.js';
import type { Span } from '../../platforms/text/index.js';
import { postUrl } from '../../posts/address.js';
import type { CopyPart } from '../../posts/copy.js';
import type { Post } from '../../posts/post.js';
import type { WebContext } from '../context.js';
import { loginWarning } from './logins.js';
import { spansOf } from './spans.js';

export interface CopyPreview {
  readonly platform: string;
  readonly label: string;
  readonly parts: readonly (CopyPart & { spans: Span[] })[];
  /** True when it is out already, and approving does not change it. */
  readonly stays: boolean;
  readonly note: string | null;
  readonly warning: string | null;
}

export interface Preview {
  readonly url: string;
  readonly copies: readonly CopyPreview[];
  readonly warnings: readonly string[];
}

const EMBEDDED_IMAGES = 'Images that the text loads from other addresses are not shown here, but will be on the page.';

/** What approving `post` as it stands would put where. */
export async function previewOf({ networks, view }: WebContext, post: Post): Promise<Preview> {
  const connected = await networks.connected();
  const copies = await Promise.all(
    PLATFORMS.map(async ({ name, label }) => {
      const network = connected.find(({ platform }) => platform.name === name);
      const { parts = [], ...fate } = await fateOf(post, name, label, network);
      const drawn = parts.map((part) => ({ ...part, spans: spansOf(part) }));
      return { platform: name, label, stays: false, note: null, warning: null, ...fate, parts: drawn };
    }),
  );
  const undescribed = post.content.images.flatMap(({ alt }, index, all) =>
    alt ? [] : [`${all.length > 1 ? `Image ${index + 1}` : 'The image'} has no alt text for people who cannot see it.`],
  );
  const embedded = /!\[|<img\b/i.test(post.content.body) ? [EMBEDDED_IMAGES] : [];
  const warnings = [...undescribed, ...embedded, ...copies.flatMap(({ warning }) => warning ?? [])];
  return { url: postUrl(view.baseUrl, post.slug), copies, warnings };
}

type Fate = Partial<Pick<CopyPreview, 'stays' | 'note' | 'warning'>> & { parts?: readonly CopyPart[] };

async function fateOf(post: Post, name: string, label: string, network: Network | undefined): Promise<Fate> {
  const copy = post.copies[name];
  if (copy?.out) {
    const state = copy.out.sent.length > 0 ? 'was sent' : 'is being sent';
    const note = `This copy ${state} from revision ${copy.out.revision}. An edit does not change it.`;
    return { parts: copy.out.parts, stays: true, note };
  }
  if (post.approved && !copy?.key) return { note: `${label} gets no copy: an edit goes only where the post went.` };
  if (!network) {
    return copy
      ? { warning: `${label} is no longer connected, so its copy cannot go out. Connect it and restart synd.` }
      : { note: `${label} is not connected, so it gets no copy.` };
  }
  const warning = await loginWarning(network);
  const note = network.mayLink ? null : 'The site has no public address, so this copy cannot link to it.';
  return { parts: await network.compose(post), note, warning };
}
