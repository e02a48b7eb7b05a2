import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { sampleFile } from '../corpus.js';
import { exec, medians, PLAIN_ENV, ratio, repeat } from '../measure.js';
import { LARGE, SMALL } from '../subjects.js';
import { approveSingly } from './approve.js';

/** @type {(pathname: string) => string} */
const fileOf = (pathname) => `content${pathname.replace(/\/$/, '')}.md`;

/** @type {import('../subjects.js').Row} */
export async function generator(subjects) {
  await subjects.stop();
  const sites = [await openSite(subjects, LARGE), await openSite(subjects, SMALL)];
  const approve = async (/** @type {number} */ side) => (await approveSingly(sites[side], 1, fileOf)).pushed;
  // The first post of each also clones the repository.
  const first = [await approve(0), await approve(1)];
  const pairs = await repeat(9, async () => [await approve(0), await approve(1)]);
  await subjects.stop();
  return [
    ratio('Approve to pushed, Hugo source of 10,000 / 100 posts', ...medians(pairs), 2),
    ratio('The same for the first post', ...first),
  ];
}

/** @type {(subjects: import('../subjects.js').Subjects, posts: number) => Promise<import('../instance.js').Instance>} */
async function openSite(subjects, posts) {
  const remote = join(subjects.folder, `hugo-source-${posts}.git`);
  await exec(['git', 'init', '--bare', '--initial-branch=main', remote]);
  const files = Array.from({ length: posts }, (_, number) => [`content/posts/post-${number}.md`, sampleFile(number)]);
  const entries = [['hugo.toml', 'title = "Bench"\n'], ...files].map(
    ([path, text]) => `M 100644 inline ${path}\ndata ${Buffer.byteLength(text)}\n${text}\n`,
  );
  const input = `commit refs/heads/main\ncommitter Owner <owner@example.com> 0 +0000\ndata 0\n${entries.join('')}`;
  execFileSync('git', ['-C', remote, 'fast-import', '--quiet'], { input, env: PLAIN_ENV });
  // The build is the host's work and comes after the push, so the Markdown stands in for the page.
  const url = await subjects.serve('text/html', (path) =>
    exec(['git', '-C', remote, 'cat-file', 'blob', `main:${fileOf(path)}`]),
  );
  return subjects.emptySynd(`generator-${posts}`, {
    SYND_SITE_GENERATOR: 'hugo',
    SYND_SITE_REMOTE: remote,
    SYND_BASE_URL: url,
  });
}
