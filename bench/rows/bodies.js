import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createViteServer } from 'vitest/node';
import { root } from '../../scripts/lib/run.js';
import { peakRssMb, programOf, rssMb, until } from '../measure.js';
import { SMALL } from '../subjects.js';

const MB = 1024 * 1024;
const fill = (/** @type {string} */ unit, bytes = MB - 100) => unit.repeat(Math.floor(bytes / Buffer.byteLength(unit)));

/** Each is near one limit of a body, and within all of them. */
const BODIES = {
  prose: fill(
    'The ferry was *late* again, so we walked along the [harbour](/harbour/) wall until the rain came in. '
      .repeat(4)
      .concat('\n\n'),
  ),
  'one paragraph of Japanese': fill('明日は休みです。'),
  emphasis: '*a* word '.repeat(99_000),
  'code spans': fill('`@a` and then some '.padEnd(22)),
  headings: '## a\n'.repeat(45_000),
  table: `|${'a|'.repeat(10)}\n|${'-|'.repeat(10)}\n${`|${'cell|'.repeat(10)}\n`.repeat(9000)}`,
  'a reference used often': `${'[a][r] '.repeat(3500)}\n\n[r]: /${'a'.repeat(2000)}`,
  code: fill(`\`\`\`js\n${'const a = f(1, "b") + g(2);\n'.repeat(100)}\`\`\`\n\n`),
  'one long word of code': `\`\`\`js\n${'a'.repeat(48_000)}\n\`\`\``,
  'slow code': `\`\`\`js\n${'a'.repeat(9000)}\n\`\`\``,
  maths: '$x_1^2 + \\frac{a}{b}$ and '.repeat(10_000),
  backticks: `![[a]] ${fill('`')}`,
  'unclosed tags': fill('<img '),
  ampersands: fill('& '),
};

/** An article's copy reads only its start, so these also go out as notes. */
const NOTES = ['prose', 'one paragraph of Japanese', 'code spans', 'table'];

/** The tests' stand-in is TypeScript, so it needs the tests' compiler. */
async function startMastodon() {
  const compiler = await createViteServer({
    root,
    configFile: false,
    appType: 'custom',
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  const standIn = await compiler.ssrLoadModule('/test/support/mastodon/index.ts').finally(() => compiler.close());
  return standIn.startMastodon({ rateLimit: 1e9 });
}

/** @type {import('../subjects.js').Row} */
export async function bodies(subjects) {
  const synd = await subjects.synd(SMALL);
  const mastodon = await startMastodon();
  try {
    await synd.stop();
    await synd.start({
      SYND_MASTODON_INSTANCE: mastodon.url,
      SYND_MASTODON_TOKEN: mastodon.token,
    });
    return await measure(synd, mastodon);
  } finally {
    await synd.stop();
    await mastodon.stop();
  }
}

/** @type {(synd: import('../instance.js').Instance, mastodon: any) => Promise<import('../index.js').Result[]>} */
async function measure(synd, mastodon) {
  let slowest = { ms: 0, during: '' };
  let busiest = slowest;
  // Unlike the time on the clock, this does not grow because the machine is busy.
  const mainThreadMs = () => Number.parseInt(readFileSync(`/proc/${synd.pid()}/schedstat`, 'utf8'), 10) / 1e6;
  let step = 'the start';
  let fullest = { server: 0, reader: 0, during: '' };
  let isDone = false;
  async function watch() {
    while (!isDone) {
      const [start, used, during] = [performance.now(), mainThreadMs(), step];
      await synd.page('/health');
      const ms = performance.now() - start;
      if (ms > slowest.ms) slowest = { ms, during };
      const cpu = mainThreadMs() - used;
      if (cpu > busiest.ms) busiest = { ms: cpu, during };
      noteMemory();
      await sleep(10);
    }
  }
  function noteMemory() {
    const children = readFileSync(`/proc/${synd.pid()}/task/${synd.pid()}/children`, 'utf8').split(' ').map(Number);
    const readers = children.filter((pid) => programOf(pid) === 'synd reader');
    const [server, reader] = [rssMb(synd.pid()), readers.reduce((sum, pid) => sum + rssMb(pid), 0)];
    if (server + reader > fullest.server + fullest.reader) fullest = { server, reader, during: step };
  }

  const watching = watch();
  try {
    // The last is an ordinary post, whose build has the others in its feeds.
    const posts = [
      ...Object.entries(BODIES).map(([name, body]) => [name, body, 'long']),
      ...NOTES.map((name) => [`${name} as a note`, BODIES[name], 'short']),
      ['a later post', 'A short one.', 'long'],
    ];
    for (const [name, body, kind] of posts) {
      step = `drafting ${name}`;
      const file = { name: 'post.md', data: Buffer.from(body).toString('base64') };
      const { id } = await synd.api('POST', '/posts', { kind, title: name, file });
      step = `previewing ${name}`;
      await until('the review link', 50, () => synd.reviewLink(id));
      const { pathname, search } = new URL(synd.reviewLink(id));
      await synd.api('GET', `/posts/${id}/preview`);
      for (const path of [pathname, `${pathname}/site`]) await synd.page(path + search);
      step = `publishing ${name}`;
      await synd.api('POST', `/drafts/${id}/approve`, {});
      await until(`${name} to settle`, 250, async () => (await synd.api('GET', `/posts/${id}`)).settled);
      if ((await synd.api('GET', `/posts/${id}`)).status !== 'published') throw new Error(`${name} was not published.`);
    }
    if (mastodon.statuses().length !== posts.length) throw new Error('Not every post got its copy.');
  } finally {
    isDone = true;
    await watching;
  }
  return [
    {
      name: 'Slowest answer from /health',
      value: slowest.ms,
      unit: ' ms',
      most: 250,
      detail: `while ${slowest.during}`,
    },
    {
      name: "Most CPU time of the server's thread during one answer",
      value: busiest.ms,
      unit: ' ms',
      detail: `while ${busiest.during}`,
    },
    {
      name: 'Peak RSS of the server and its reader, at one time',
      value: fullest.server + fullest.reader,
      unit: ' MB',
      most: 700,
      detail: `server ${Math.round(fullest.server)} and reader ${Math.round(fullest.reader)}, while ${fullest.during}; the server's own peak ${Math.round(peakRssMb(synd.pid()))}`,
    },
  ];
}
