import { blobId, type FileContent } from '../git/commit-files.js';
import type { FileBuild } from '../git/file-source.js';
import { ABSENT, newFile, type StoredFile } from './stored-files.js';
import type { Asset } from './wanted-files.js';

const BLOBS_KEPT = 20;

/** The branch as one build finds it. */
export interface Branch extends Pick<FileBuild, 'git' | 'tip'> {
  readonly blobs: ReadonlyMap<string, string>;
  wasRemoved(path: string): Promise<boolean>;
}

/** Decides which of one post's files to write or remove, given what synd wrote before and what the branch holds. */
export class PostChanges {
  readonly changes: FileContent[] = [];
  private readonly stored: Map<string, StoredFile>;
  private readonly seen = new Set<string>();

  constructor(
    private readonly branch: Branch,
    /** `revision` is the one to show, and `isOut` says that a push has carried the post before. */
    private readonly post: { id: string; revision: number; isOut: boolean },
    stored: readonly StoredFile[],
  ) {
    this.stored = new Map(stored.map((file) => [file.path, file]));
  }

  get files(): StoredFile[] {
    return [...this.stored.values()];
  }

  /** Resolves to false when the owner's work is in the way. `hasRival` says that another page has the address. */
  async writeText(
    role: 'markdown' | 'data',
    { path, text }: { path: string; text: string },
    hasRival = false,
  ): Promise<boolean> {
    const file = this.want(path, role);
    const bytes = Buffer.from(text);
    const isSame = this.branch.blobs.get(path) === this.idOf(bytes);
    if (!(await this.mayReplace(file, { isSame, hasRival }))) return false;
    this.write(file, bytes);
    return true;
  }

  async writeAsset({ path, isFixed, read }: Asset): Promise<void> {
    const file = this.want(path, 'asset');
    const before = this.branch.blobs.get(path);
    if (before ? isFixed || !file.blobs.includes(before) : await this.wasRemoved(file)) return;
    this.write(file, await read());
  }

  /** The owner's version of the text may still show the images, so they stay as they are. */
  keepAssets(): void {
    for (const { path, role } of this.files) if (role === 'asset') this.seen.add(path);
  }

  /** Removes the texts that were not asked for. Resolves to such assets, which another post may still want. */
  async removeTheRest(): Promise<string[]> {
    const rest = (role: StoredFile['role']): StoredFile[] =>
      this.files.filter((file) => file.role === role && !this.seen.has(file.path));
    for (const file of [...rest('markdown'), ...rest('data')]) {
      const { path } = file;
      const before = this.branch.blobs.get(path);
      file.wanted = false;
      if (!before) file.obstacle = null;
      else if (await this.mayReplace(file, {})) this.changes.push({ path, bytes: null, before });
      else if (file.role === 'markdown' && file.obstacle === 'edited') this.keepAssets();
    }
    const assets = rest('asset');
    for (const file of assets) file.wanted = false;
    return assets.map(({ path }) => path);
  }

  private want(path: string, role: StoredFile['role']): StoredFile {
    const file = this.stored.get(path) ?? newFile(this.post.id, path, role);
    file.wanted = true;
    this.stored.set(path, file);
    this.seen.add(path);
    return file;
  }

  private write(file: StoredFile, bytes: Buffer): void {
    const before = this.branch.blobs.get(file.path);
    // The branch's own blob is kept however many builds go unpushed.
    const latest = [...(before && file.blobs.includes(before) ? [before] : []), this.idOf(bytes)];
    file.blobs = [...new Set([...file.blobs.filter((blob) => !latest.includes(blob)), ...latest])].slice(-BLOBS_KEPT);
    if (before !== this.idOf(bytes)) this.changes.push({ path: file.path, bytes, before });
  }

  private async mayReplace(file: StoredFile, { isSame = false, hasRival = false }): Promise<boolean> {
    const before = this.branch.blobs.get(file.path);
    const isAccepted = file.accepted_blob === (before ?? ABSENT) && this.post.revision >= (file.accepted_from ?? 0);
    const isOurs = before !== undefined && (isSame || file.blobs.includes(before));
    if (isOurs) Object.assign(file, { accepted_blob: null, accepted_from: null });
    if (isOurs || isAccepted || (!before && !hasRival && !(await this.wasRemoved(file)))) {
      Object.assign(file, { obstacle: null, their_blob: null, their_text: null });
      return true;
    }
    if (before && file.obstacle && file.their_blob === before) return false;
    const text = before && file.role === 'markdown' ? await this.branch.git(['cat-file', 'blob', before]) : null;
    // A file that names the post is its own, even if the push that carried it went unrecorded.
    const isItsOwn = file.role === 'data' || (this.post.isOut && file.blobs.length > 0) || text?.includes(this.post.id);
    file.obstacle = !isItsOwn ? 'taken' : before ? 'edited' : 'removed';
    file.their_blob = before ?? ABSENT;
    file.their_text = text?.replaceAll('\0', '') ?? null;
    return false;
  }

  /** A file may also be missing because the remote is a new one, or a push was lost. Then it is written again. */
  private async wasRemoved({ path, blobs }: StoredFile): Promise<boolean> {
    return this.post.isOut && blobs.length > 0 && this.branch.wasRemoved(path);
  }

  private idOf(bytes: Buffer): string {
    return blobId(bytes, this.branch.tip ?? '');
  }
}
