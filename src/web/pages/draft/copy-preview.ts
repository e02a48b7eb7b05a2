import { problemWith } from '../../../platforms/delivery/check-copies.js';
import { editOutcome } from '../../../platforms/delivery/edit.js';
import type { Network } from '../../../platforms/networks.js';
import type { Platform } from '../../../platforms/platform.js';
import type { Span } from '../../../platforms/text/index.js';
import type { CopyPart } from '../../../posts/model/copy.js';
import type { Post } from '../../../posts/model/post.js';
import { loginWarning } from './login-warning.js';
import { spansOf } from './message-spans.js';

export interface CopyPreview {
  readonly platform: string;
  readonly label: string;
  readonly handle: string | null;
  readonly parts: readonly (CopyPart & { spans: Span[] })[];
  /** True when it is out already, and approving does not change it. */
  readonly stays: boolean;
  readonly note: string | null;
  readonly warning: string | null;
  /** Why approval would be refused. */
  readonly problem: string | null;
}

type Fate = Partial<Pick<CopyPreview, 'stays' | 'note' | 'warning' | 'problem'>> & { parts?: readonly CopyPart[] };

export async function copyPreview(
  post: Post,
  { name, label }: Platform,
  network: Network | undefined,
  chosen: boolean,
): Promise<CopyPreview> {
  const { parts = [], ...fate } = chosen ? await fateOf(post, name, label, network) : leftOut(post, name, label);
  return {
    platform: name,
    label,
    handle: (await network?.handle())?.replace(/^@?/, '@') ?? null,
    stays: false,
    note: null,
    warning: null,
    problem: null,
    ...fate,
    parts: parts.map((part) => ({ ...part, spans: spansOf(part) })),
  };
}

function leftOut(post: Post, name: string, label: string): Fate {
  const note = `${label} gets no copy.`;
  if (!post.copies[name]?.key || !post.copies[name].out) return { note };
  return { note, warning: `Approving deletes the copy on ${label}, with its likes and replies.` };
}

async function fateOf(post: Post, name: string, label: string, network: Network | undefined): Promise<Fate> {
  const copy = post.copies[name];
  if (!network) {
    const advice = `Run "synd connect ${name}", or untick it.`;
    return copy?.key
      ? { warning: `${label} is no longer connected, so its copy cannot follow. ${advice}` }
      : { problem: `${label} is not connected. ${advice}` };
  }
  const warning = await loginWarning(network);
  const parts = await network.compose(post);
  const checked = { parts, warning, problem: problemWith(label, parts) };
  const out = copy?.out?.key === copy?.key ? copy?.out : null;
  if (!out) {
    return {
      ...checked,
      note: network.mayLink ? null : 'The site has no public address, so this copy cannot link to it.',
    };
  }
  const outcome = editOutcome(network.platform, out.parts, parts);
  if (outcome === 'edited') return { ...checked, note: `Approving an edit changes this copy on ${label} too.` };
  const note = `${label} cannot take this edit. Once it is approved, you can replace the copy from the post's page.`;
  return { ...checked, parts: out.parts, stays: true, note: outcome === 'same' ? 'This copy is up to date.' : note };
}
