import type { Checkout } from './checkout.js';

export interface Refs {
  readonly ids: ReadonlyMap<string, string>;
  /** HEAD's commit, if it is known. `readRefs` finds none before any commit, or when HEAD is detached. */
  head: string | undefined;
  /** The remote branch that the checked-out branch follows, or else its own name. */
  branch: string | undefined;
}

export async function readRefs({ git }: Checkout): Promise<Refs> {
  const format = '--format=%(HEAD)%09%(objectname)%09%(refname)%09%(upstream)';
  const listing = await git(['for-each-ref', format, 'refs/heads', 'refs/remotes/origin', 'refs/synd']);
  const rows = listing.split('\n').map((line) => line.split('\t'));
  const [, head, local, upstream = ''] = rows.find(([mark]) => mark === '*') ?? [];
  return {
    ids: new Map(rows.map(([, id = '', name = '']) => [name, id])),
    head,
    branch: /^refs\/remotes\/origin\/(.+)/.exec(upstream)?.[1] ?? local?.replace('refs/heads/', ''),
  };
}
