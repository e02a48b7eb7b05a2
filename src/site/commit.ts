import { createHash } from 'node:crypto';
import { ask, commitAt, type Git, records } from './git.js';
import type { SiteFile } from './pages.js';

/** Marks a commit that can be made again from Postgres, and so may be dropped while unpushed. */
export const TRAILER = 'Generated-by: synd';
const DRAFT_REF = 'refs/synd/draft';

export interface Plan {
  readonly files: readonly SiteFile[];
  readonly obsolete: readonly string[];
  /** Git's id for each file as last rendered, by path. It spares rendering a file whose inputs are unchanged. */
  readonly cache: Map<string, { readonly inputs: string; readonly id: string }>;
}

export interface Draft {
  readonly commit: string;
  /** Files that differ from the previous build. */
  readonly changed: number;
}

interface Changes {
  readonly written: SiteFile[];
  readonly removed: string[];
}

/** `like` is any id of the repository, whose length tells SHA-1 from SHA-256. */
export function blobId(bytes: Buffer, like: string): string {
  return createHash(like.length === 64 ? 'sha256' : 'sha1')
    .update(`blob ${bytes.length}\0`)
    .update(bytes)
    .digest('hex');
}

/**
 * Commits the site directly on top of `base`, the remote's tip, using neither the index nor the working tree.
 * So there is never a conflict, none of the owner's work gets in, and an outdated unpushed commit is left behind.
 */
export async function commitSite(git: Git, base: string | undefined, plan: Plan): Promise<Draft> {
  const previous = await ask(git, ['rev-list', '--parents', '--max-count=1', DRAFT_REF, '--']);
  const [draft, parent] = previous?.split(' ') ?? [];
  const sinceDraft = draft && parent === base ? count(await changesFrom(git, draft, plan)) : undefined;
  if (draft && sinceDraft === 0) return { commit: draft, changed: 0 };

  const changes = await changesFrom(git, base, plan);
  const changed = sinceDraft ?? count(changes);
  if (base && count(changes) === 0) {
    if (draft !== base) await git(['update-ref', DRAFT_REF, base]);
    return { commit: base, changed };
  }
  const input = importStream(await identity(git), base, changes);
  await git(['fast-import', '--quiet', '--force', '--done', '--date-format=now'], { input });
  return { commit: (await commitAt(git, DRAFT_REF)) as string, changed };
}

export async function identity(git: Git): Promise<{ name: string; email: string }> {
  const setting = async (key: string): Promise<string | undefined> =>
    (await ask(git, ['config', '--get', key]))?.replace(/[<>\n]/g, '').trim();
  return { name: (await setting('user.name')) || 'synd', email: (await setting('user.email')) || 'synd@localhost' };
}

function count({ written, removed }: Changes): number {
  return written.length + removed.length;
}

async function changesFrom(git: Git, commit: string | undefined, { files, obsolete, cache }: Plan): Promise<Changes> {
  const present = new Map<string, string>();
  for (const entry of commit ? records(await git(['ls-tree', '-r', '-z', commit])) : []) {
    const tab = entry.indexOf('\t');
    present.set(entry.slice(tab + 1), entry.slice(entry.lastIndexOf(' ', tab) + 1, tab));
  }
  const isCurrent = async ({ path, inputs, read }: SiteFile): Promise<boolean> => {
    const found = present.get(path);
    if (!found) return false;
    const cached = cache.get(path);
    const id = cached?.inputs === inputs ? cached.id : blobId(await read(), found);
    cache.set(path, { inputs, id });
    return id === found;
  };
  const written: SiteFile[] = [];
  for (const [index, file] of files.entries()) {
    if (!(await isCurrent(file))) written.push(file);
    // Rendering never waits for anything, and would hold up heartbeats and requests.
    if (index % 200 === 199) await new Promise(setImmediate);
  }
  return { written, removed: obsolete.filter((path) => present.has(path)) };
}

async function* importStream(
  who: { name: string; email: string },
  base: string | undefined,
  changes: Changes,
): AsyncGenerator<string | Buffer> {
  const quoted = (path: string): string => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const message = `${subject(changes)}\n\n${TRAILER}\n`;
  yield `commit ${DRAFT_REF}\ncommitter ${who.name} <${who.email}> now\n`;
  yield `data ${Buffer.byteLength(message)}\n${message}\n${base ? `from ${base}\n` : ''}`;
  for (const path of changes.removed) yield `D ${quoted(path)}\n`;
  for (const file of changes.written) {
    const bytes = await file.read();
    yield `M 100644 inline ${quoted(file.path)}\ndata ${bytes.length}\n`;
    yield bytes;
  }
  yield '\ndone\n';
}

function subject({ written, removed }: Changes): string {
  const describe = (verb: string, paths: string[]): string[] => {
    const slugs = paths.flatMap((path) => /^posts\/([^/]+)\//.exec(path)?.[1] ?? []);
    return slugs.length === 0 ? [] : [`${verb} ${slugs.length === 1 ? slugs[0] : `${slugs.length} posts`}`];
  };
  const writtenPaths = written.map((file) => file.path);
  return [...describe('Publish', writtenPaths), ...describe('Remove', removed)].join('; ') || 'Update the site';
}
