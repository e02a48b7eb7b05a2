import type { Git } from '../command/run-git.js';

export interface Refs {
  readonly ids: ReadonlyMap<string, string>;
  /** HEAD's commit, if it is known. The listing has none before any commit, or when HEAD is detached. */
  head: string | undefined;
  /** The remote branch that the checked-out branch follows, or else its own name. */
  branch: string | undefined;
}

export interface CheckoutState {
  /** Git's settings, by their names as `git config --list` gives them. */
  readonly config: ReadonlyMap<string, string>;
  readonly refs: Refs;
}

/** An alias asks both questions in one child process. Starting one takes Node longer than git takes to answer. */
const READ_STATE = [
  "!git for-each-ref --format='%(HEAD)%09%(objectname)%09%(refname)%09%(upstream)' refs/heads refs/remotes/origin refs/synd",
  "printf '\\000'",
  'git config --list -z',
].join(' && ');

export async function readCheckoutState(git: Git): Promise<CheckoutState> {
  const output = await git(['--git-dir=.git', '-c', `alias.read-checkout=${READ_STATE}`, 'read-checkout']);
  const [listing = '', ...settings] = output.split('\0');
  const pairs = settings.map((record): [string, string] => {
    const [name = '', ...value] = record.split('\n');
    return [name, value.join('\n')];
  });
  return { config: new Map(pairs), refs: refsIn(listing) };
}

function refsIn(listing: string): Refs {
  const rows = listing.split('\n').map((line) => line.split('\t'));
  const [, head, local, upstream = ''] = rows.find(([mark]) => mark === '*') ?? [];
  return {
    ids: new Map(rows.map(([, id = '', name = '']) => [name, id])),
    head,
    branch: /^refs\/remotes\/origin\/(.+)/.exec(upstream)?.[1] ?? local?.replace('refs/heads/', ''),
  };
}
