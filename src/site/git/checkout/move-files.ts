import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { readdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { foldersOf } from '../../../base/folders-of.js';
import { regularYield } from '../../../base/yield-regularly.js';
import { diff, type FileChange } from '../command/diff.js';
import { commitAt, FEW_PATHS, records } from '../command/run-git.js';
import { blobId } from '../commit-files.js';
import type { Checkout } from './open.js';

/** Resolves to those of `paths` that synd wrote. */
export type IsOurs = (paths: readonly string[]) => Promise<Set<string>>;

const SUBMODULE = '160000';
const isAbsent = (id: string): boolean => /^0+$/.test(id);

export function indexInfo(changes: readonly FileChange[]): string[] {
  return [changes.map(({ mode, after, path }) => `${mode} ${after}\t${path}\0`).join('')];
}

/**
 * Moves HEAD, the index and the files from one commit to another, and overwrites no uncommitted work.
 * An edited file of synd's stays as it is. An edit to any other file that has to change stops the move,
 * and the result is then false.
 */
export async function moveTo(
  checkout: Checkout,
  from: string | undefined,
  to: string,
  isOurs: IsOurs,
  known?: readonly FileChange[],
): Promise<boolean> {
  const { git, dir } = checkout;
  const changes = known ?? (await diff(checkout, from, to));
  const paths = changes.map(({ path }) => path);
  const ours = await isOurs(paths);
  const staged = new Map<string, string | undefined>();
  for (const entry of records(
    await git(['ls-files', '--stage', '-z', '--', ...(paths.length > FEW_PATHS ? [] : paths)]),
  )) {
    staged.set(entry.slice(entry.indexOf('\t') + 1), entry.split(' ', 2)[1]);
  }
  const leaving = new Set(changes.filter(({ after }) => isAbsent(after)).map(({ path }) => path));
  const inIndex: FileChange[] = [];
  const onDisk: FileChange[] = [];
  const yieldIfDue = regularYield();
  for (const change of changes) {
    await yieldIfDue();
    const id = staged.get(change.path);
    const indexFree = !id || id === change.before || id === change.after;
    const diskFree = indexFree && (await isUnedited(dir, change, leaving));
    if (!diskFree && !ours.has(change.path)) return false;
    if (indexFree) inIndex.push(change);
    if (diskFree) onDisk.push(change);
  }

  await writeFile(journal(checkout), `${from ?? ''} ${to}`);
  await git(['update-index', '-z', '--index-info'], { input: indexInfo(inIndex) });
  for (const { path } of onDisk.filter((change) => isAbsent(change.after))) await remove(dir, path);
  const written = onDisk.filter((change) => !isAbsent(change.after)).map((change) => change.path);
  await writeOut(checkout, written);
  await git(['update-ref', '-m', 'synd', 'HEAD', to, from ?? '']);
  await rm(journal(checkout));
  return true;
}

/** Files left by an interrupted move would otherwise pass for the owner's edits. False if there was none. */
export async function finishMove(checkout: Checkout, isOurs: IsOurs): Promise<boolean> {
  const [from, to] = (await readFile(journal(checkout), 'utf8').catch(() => '')).split(' ');
  if (!to) return false;
  const head = await commitAt(checkout.git, 'HEAD');
  if ((head ?? '') === from && (await commitAt(checkout.git, to))) await moveTo(checkout, head, to, isOurs);
  await rm(journal(checkout), { force: true });
  return true;
}

export async function restoreMissing(checkout: Checkout, isOurs: IsOurs): Promise<void> {
  await writeOut(checkout, [...(await isOurs(records(await checkout.git(['ls-files', '--deleted', '-z']))))]);
}

function journal({ gitDir }: Checkout): string {
  return join(gitDir, 'synd-move');
}

async function writeOut({ git }: Checkout, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  await git(['-c', 'checkout.workers=2', 'checkout-index', '--force', '--index', '-z', '--stdin'], {
    input: [`${paths.join('\0')}\0`],
  });
}

async function isUnedited(
  dir: string,
  { path, mode, before, after }: FileChange,
  leaving: ReadonlySet<string>,
): Promise<boolean> {
  const file = join(dir, path);
  try {
    // For thousands of small files, the asynchronous calls take several times as long.
    const info = lstatSync(file);
    if (info.isDirectory()) return mode === SUBMODULE || (await isEmptiedBy(dir, path, leaving));
    const bytes = info.isSymbolicLink() ? readlinkSync(file, 'buffer') : readFileSync(file);
    const matches = (content: Buffer): boolean => [before, after].includes(blobId(content, after));
    // A crash can leave an empty file, and core.autocrlf one with other line ends.
    return bytes.length === 0 || matches(bytes) || matches(Buffer.from(bytes.toString().replaceAll('\r\n', '\n')));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' || (code === 'ENOTDIR' && foldersOf(path).some((folder) => leaving.has(folder)));
  }
}

async function isEmptiedBy(dir: string, folder: string, leaving: ReadonlySet<string>): Promise<boolean> {
  const entries = await readdir(join(dir, folder), { recursive: true, withFileTypes: true });
  return entries.every(
    (entry) => entry.isDirectory() || leaving.has(relative(dir, join(entry.parentPath, entry.name))),
  );
}

async function remove(dir: string, path: string): Promise<void> {
  await rm(join(dir, path), { force: true });
  try {
    for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) await rmdir(join(dir, parent));
  } catch {
    // The folder holds other files.
  }
}
