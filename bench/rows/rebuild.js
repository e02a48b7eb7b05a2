import { appendFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LARGE } from '../lab.js';
import { cost, exec, peakRssMb, ratio, repeat, typical } from '../measure.js';
import { checkSamePages } from '../peers.js';

const EDIT = '<meta name="edition" content="2">\n';

/** @type {import('../lab.js').Row} */
export async function rebuild(lab) {
  const hugo = await lab.peer('hugo');
  const eleventy = await lab.peer('eleventy');
  const hugoPushed = await editAndPush(hugo);

  const synd = await lab.synd(LARGE);
  const git = (/** @type {string[]} */ ...args) => exec(['git', '-C', synd.remote, ...args]);
  const ours = (await git('ls-tree', '-r', '--name-only', 'main')).split('\n');
  checkSamePages('Hugo', readdirSync(hugo.output, { recursive: true }), ours);
  checkSamePages('Eleventy', readdirSync(eleventy.output, { recursive: true }), ours);

  const run = () => cost(process.pid, () => synd.command('rebuild'));
  const unchanged = typical(await repeat(3, run));
  mkdirSync(join(synd.home, 'theme'), { recursive: true });
  writeFileSync(join(synd.home, 'theme/head-extra.ejs'), EDIT);
  const changed = await run();
  const { length } = (await git('diff', '--name-only', 'main~', 'main')).split('\n');
  if (length < LARGE) throw new Error(`The edit of the theme changed only ${length} files.`);

  return [
    ratio("No page changed, so none written / Hugo's build", unchanged.ms, hugo.ms, 1),
    ratio("Every page changed, and pushed / Hugo's build", changed.ms, hugo.ms, 1),
    ratio('Every page changed, and pushed / Hugo and git', changed.ms, hugoPushed.ms, 1),
    ratio("Every page changed, and pushed / Eleventy's build", changed.ms, eleventy.ms),
    ratio("CPU time, no page changed / Hugo's build", unchanged.cpu, hugo.cpu),
    ratio('CPU time, every page changed / Hugo and git', changed.cpu, hugoPushed.cpu),
    { name: 'Peak RSS of the whole server process', value: peakRssMb(synd.pid()), unit: ' MB', most: 400 },
  ];
}

/**
 * Times what a user of Hugo does after an edit of the theme: build, commit and push.
 * @param {{ output: string, build: () => Promise<unknown> }} hugo
 * @returns {Promise<{ ms: number, cpu: number }>}
 */
async function editAndPush({ output, build }) {
  const settings = ['user.name=Bench', 'user.email=bench@localhost', 'commit.gpgSign=false', 'gc.auto=0'];
  const git = (/** @type {string[]} */ ...args) =>
    exec(['git', ...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd: output });
  const push = async () => {
    await git('add', '--all');
    await git('commit', '--quiet', '--message=Publish');
    await git('push', '--quiet', `${output}.git`, 'HEAD:refs/heads/main');
  };
  await git('init', '--quiet');
  await git('init', '--quiet', '--bare', `${output}.git`);
  await push();
  appendFileSync(join(output, '../layouts/_partials/head.html'), EDIT);
  return cost(process.pid, () => build().then(push));
}
