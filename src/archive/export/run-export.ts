import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Refusal } from '../../base/errors.js';
import { type ClientOptions, request } from '../../client/request.js';
import { bundleOf } from './bundle.js';
import type { ExportedPost } from './list.js';

export interface ExportReport {
  folder: string;
  posts: number;
  images: number;
  warnings: { name: string; warning: string }[];
}

const SCHEDULED = 'It is scheduled. An import makes it a draft that proposes the same time, and needs approval again.';

export async function runExport(
  server: ClientOptions,
  folder: string,
  { force, onProgress }: { force: boolean; onProgress(done: number): void },
): Promise<ExportReport> {
  const page = (after: string): Promise<ExportedPost[]> => request(server, 'GET', `/api/export?after=${after}`);
  async function write(path: string, data: string | Buffer): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, data, { flag: force ? 'w' : 'wx' });
  }

  let posts = await page('');
  await prepareFolder(folder, force);
  const report: ExportReport = { folder, posts: 0, images: 0, warnings: [] };
  const used = new Set<string>();
  for (; posts.length > 0; posts = await page(posts.at(-1)?.id ?? '')) {
    for (const post of posts) {
      const { folder: wanted, markdown, files } = bundleOf(post);
      const name = used.has(wanted) ? wanted + post.id.slice(8) : wanted;
      used.add(name);
      for (const [file, hash] of files) {
        const { data } = await request<{ data: string }>(server, 'GET', `/api/export/media/${hash}`);
        await write(join(folder, name, file), Buffer.from(data, 'base64'));
      }
      await write(join(folder, name, 'index.md'), markdown);
      if (post.scheduled) report.warnings.push({ name, warning: SCHEDULED });
      report.images += files.size;
      onProgress(++report.posts);
    }
  }
  return report;
}

async function prepareFolder(folder: string, force: boolean): Promise<void> {
  // Only the owner may read the folder, because it will hold drafts and private posts.
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new Refusal(
      'invalid',
      `${folder} ${code === 'EEXIST' ? 'is a file' : `cannot be made (${message})`}. Name another folder.`,
    );
  });
  if (!force && (await readdir(folder)).some((name) => !name.startsWith('.')))
    throw new Refusal(
      'invalid',
      `${folder} is not empty. Name a new folder, or pass --force to overwrite files in it.`,
    );
}
