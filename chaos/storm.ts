import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pushFromElsewhere } from '../test/support/git.js';
import type { Author } from './author.js';
import { type Backend, pidOf, withRun } from './backends.js';
import { type Planned, planPost } from './plan.js';
import type { Random } from './random.js';
import type { Service } from './service.js';
import type { World } from './world.js';

const POSTS_PER_ROUND = 75;
const LONGEST_PAUSE_MS = 3000;
const FORGED = 'forged approve signal';

function blowsOf(world: World, random: Random): Record<string, () => Promise<void>> {
  const { server, workers, backendsHome, journal } = world;
  const anyWorker = (): Service => workers[random.below(workers.length || 1)] ?? server;
  const remove = (path: string): Promise<true> =>
    journal.until(`${path} to delete`, () => rm(path, { recursive: true, maxRetries: 10 }).then(() => true as const));
  const killService = async (service: Service): Promise<void> => {
    await service.started();
    service.kill();
  };
  const killBackend = async (backend: Backend): Promise<void> => {
    await journal.until(`${backend} to run`, () => process.kill(pidOf(world, backend), 'SIGKILL'));
  };
  return {
    'server killed': () => killService(server),
    ...(workers.length > 0 && { 'worker killed': () => killService(anyWorker()) }),
    'Postgres killed': () => killBackend('Postgres'),
    'Temporal killed': () => killBackend('Temporal'),
    async "Temporal's data deleted"() {
      await remove(join(backendsHome, 'temporal'));
      await killBackend('Temporal');
    },
    ...(world.generator && {
      async 'owner pushed a post'() {
        const file = `content/posts/by-hand-${random.below(2 ** 32)}.md`;
        const files = { [file]: '---\ntitle: By hand\n---\n\nWritten without synd.\n' };
        await journal.until("the owner's push", () => pushFromElsewhere(world.remote.path, files));
      },
    }),
    async 'checkout deleted'() {
      // A worker that has not built the site yet has none.
      const homes = random.shuffled(workers.length > 0 ? workers : [server]).map(({ env }) => env.SYND_HOME ?? '');
      await remove(await journal.until('a checkout', () => homes.map((home) => join(home, 'site')).find(existsSync)));
    },
  };
}

/** Writes the posts a few at a time, and strikes at a random moment of each batch. */
export async function storm(
  world: World,
  author: Author,
  plan: readonly Planned[],
  { random, gentle, say }: { random: Random; gentle: boolean; say: (line: string) => void },
): Promise<void> {
  const { journal, remote } = world;
  const blows = gentle ? [] : Object.entries(blowsOf(world, random));
  const rounds = Array.from({ length: Math.ceil(plan.length / POSTS_PER_ROUND) }, () => random.shuffled(blows)).flat();
  journal.expect(...blows.map(([name]) => name), FORGED);
  const awaitingReview: string[] = [];

  async function forge(id: string): Promise<boolean> {
    await withRun(world, id, (run) => run.signal('approve', { cause: 'post.approved', revision: 2 }));
    journal.happened(FORGED);
    return true;
  }

  async function write(batch: readonly Planned[]): Promise<void> {
    for (const planned of batch) {
      const id = await author.write(planned);
      if (planned.fate !== 'approved') awaitingReview.push(id);
    }
  }

  const batches = rounds.length + 1;
  const batch = (index: number): Planned[] =>
    plan.filter((_, at) => Math.floor((at * batches) / plan.length) === index);
  for (const [index, [name, blow]] of rounds.entries()) {
    // Every third blow or so lands before synd has got over the last.
    if (random.below(3) > 0 || index === 0) await author.healthy();
    // A run may be missing just now, and there are enough others.
    await Promise.allSettled(awaitingReview.splice(0).map(forge));
    if (index % 2 === 0) remote.rejectNextPush();
    const struck = sleep(random.below(LONGEST_PAUSE_MS)).then(blow);
    await Promise.all([write(batch(index)), struck.then(() => journal.happened(name))]);
    say(`${Math.round(journal.seconds)} s: ${name} (${index + 1} of ${rounds.length})`);
  }
  remote.rejectNextPush();
  await write(batch(rounds.length));

  // A new draft is sure to have a run, whatever was deleted before.
  const last = await author.write(await planPost('999', 'short', 'draft'));
  await journal.until('a run to signal', () => forge(last));
  await Promise.allSettled(awaitingReview.map(forge));
}
