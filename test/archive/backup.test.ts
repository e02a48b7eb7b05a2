import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { restoreBackup } from '../../src/archive/backup/restore.js';
import { LEFT_OUT } from '../../src/archive/backup/tables.js';
import { openDatabase } from '../../src/runtime/database/index.js';
import { ALL_MIGRATIONS } from '../../src/runtime/database/migrations.js';
import { type App, startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { imageInput } from '../support/images.js';

const folder = mkdtempSync(join(tmpdir(), 'synd-backup-'));
const file = join(folder, 'posts.synd');
let source: App;
let empty: App;
const synd = (app, ...args) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
const rows = async (app, table) => (await app.pool.query(`SELECT * FROM synd.${table} ORDER BY 1`)).rows;
const events = async (app) => (await rows(app, 'events')).map(({ position: _, ...event }) => event);
const lines = () => gunzipSync(readFileSync(file)).toString().trimEnd().split('\n');

async function fresh(env = {}) {
  const app = await startApp({ worker: false, env });
  onTestFinished(() => app.stop());
  return app;
}

beforeAll(async () => {
  [source, empty] = await Promise.all([startApp({ worker: false }), startApp({ worker: false })]);
  const { id } = await source.client.createPost({ body: 'Ünï "quoted"\\\n🙂', images: [await imageInput('Red')] });
  await source.client.revisePost(id, { tags: ['a'] });
  await source.pool.query(`INSERT INTO synd.media VALUES ('large', 'image/jpeg', 1, 1, $1)`, [randomBytes(6_000_000)]);
  await source.pool.query(`INSERT INTO synd.passkeys VALUES ($1, 'credential', '\\x00ff', 3, 'localhost', 'Phone')`, [
    randomUUID(),
  ]);
  await source.pool.query(`UPDATE synd.instance SET chosen_base_url = 'http://localhost:9/blog'`);
  expect(await synd(source, 'backup', file)).toMatchObject({ code: 0 });
});
afterAll(async () => {
  await Promise.all([source?.stop(), empty?.stop()]);
  rmSync(folder, { recursive: true });
});

it('backs up every table of the schema, or names it as left out', async () => {
  const saved = lines().flatMap((line) => (line.startsWith('{"table"') ? JSON.parse(line).table : []));
  const { rows: tables } = await source.pool.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'synd'`);
  expect([...saved, ...Object.keys(LEFT_OUT)].sort()).toEqual(tables.map(({ tablename }) => tablename).sort());
  // A table that no migration makes is a projection, and belongs in LEFT_OUT.
  const steps = ALL_MIGRATIONS.flatMap((each) => each.steps).join();
  expect(saved.filter((name) => !new RegExp(`\\b${name}\\b`).test(steps))).toEqual([]);
  expect(ALL_MIGRATIONS.map(({ component }) => component)).toEqual(
    expect.arrayContaining(Object.keys(JSON.parse(lines()[0]).migrations)),
  );
});

it('writes a private file with no key in it, and replaces only a backup', async () => {
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(lines().join()).not.toContain(readFileSync(join(source.home, 'secret-key'), 'utf8').trim());
  expect((await synd(source, 'backup', file)).code).toBe(0);
  const notes = join(folder, 'notes.md');
  writeFileSync(notes, 'Mine');
  expect((await synd(source, 'backup', notes)).stderr).toContain('is not a backup');
  expect(readFileSync(notes, 'utf8')).toBe('Mine');
  expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
});

it('restores the history whole, keeps the tokens, and will not push links to the wrong address', async () => {
  const target = await fresh();
  const tokens = await rows(target, 'tokens');
  expect((await synd(target, 'backup', 'restore', file)).stdout).toMatch(/Restored 1 post[\s\S]*on hold/);
  expect(await events(target)).toEqual(await events(source));
  for (const table of ['passkeys', 'posts']) expect(await rows(target, table)).toEqual(await rows(source, table));
  const media = '(SELECT hash, md5(bytes) FROM synd.media ORDER BY 1)';
  expect((await target.pool.query(media)).rows).toEqual((await source.pool.query(media)).rows);
  expect(await rows(target, 'tokens')).toEqual(tokens);

  expect((await synd(target, 'backup', 'restore', file)).stderr).toContain('This instance has posts');
  expect((await synd(target, 'backup', 'confirm', '--yes')).stderr).toContain('Restart the server');
  await target.restart();
  expect(target.context.baseUrl).toBe('http://localhost:9/blog');
  expect((await synd(target, 'backup', 'confirm', '--yes')).code).toBe(0);
});

it.each([
  ['cut off', () => readFileSync(file).subarray(0, -5), 'cut off or altered'],
  ['without its checksum', () => gzipSync(`${lines().slice(0, -1).join('\n')}\n`), 'ends before its checksum'],
  ['altered', () => gzipSync(`${lines().join('\n').replace('quoted', 'quoter')}\n`), 'checksum does not match'],
  ['something else', () => randomBytes(5_000_000).fill(0, 0, 2), 'not a file that `synd backup` wrote'],
  ['empty', () => '', 'cut off or altered'],
  ['from a newer synd', () => gzipSync(`${lines()[0].replace('"posts":', '"posts":9')}\n`), 'Upgrade synd'],
])('refuses a file that is %s, and stores nothing', async (_name, bytes, message) => {
  const bad = join(folder, 'bad');
  writeFileSync(bad, bytes());
  expect(await synd(empty, 'backup', 'restore', bad)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
  for (const table of ['events', 'media', 'passkeys']) expect(await rows(empty, table)).toEqual([]);
  expect((await rows(empty, 'instance'))[0].hold).toBeNull();
});

it('runs the migrations of a later release over the rows of an older backup', async () => {
  const target = await fresh();
  const later = `ALTER TABLE synd.passkeys RENAME device TO label; ALTER TABLE synd.passkeys ADD loud text;
    UPDATE synd.passkeys SET loud = upper(label); ALTER TABLE synd.passkeys ALTER loud SET NOT NULL`;
  const migrations = ALL_MIGRATIONS.map((each) =>
    each.component === 'auth' ? { ...each, steps: [...each.steps, later] } : each,
  );
  await restoreBackup(target.pool, migrations, Readable.from([readFileSync(file)]));
  expect(await rows(target, 'passkeys')).toMatchObject([{ label: 'Phone', loud: 'PHONE' }]);
  expect(await events(target)).toEqual(await events(source));
  await target.client.createPost({ body: 'The log goes on' });
  expect(await target.client.listPosts()).toHaveLength(2);
  expect((await target.pool.query(`SELECT FROM pg_namespace WHERE nspname LIKE 'synd_%'`)).rowCount).toBe(0);
});

it('needs the admin scope, and tokens that may approve', async () => {
  const { token } = await source.client.createToken({ name: 'agent', scope: 'approve' });
  expect((await synd({ url: source.url, token }, 'backup', join(folder, 'no'))).stderr).toContain('admin scope');
  expect(existsSync(join(folder, 'no'))).toBe(false);
  expect((await fetch(`${source.url}/api/backup`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(403);
  const strict = await fresh({ SYND_TOKENS_APPROVE: 'off' });
  expect((await synd(strict, 'backup', 'restore', file)).stderr).toContain('SYND_TOKENS_APPROVE is off');
  expect(await events(strict)).toEqual([]);
});

it("touches nothing in the Go program's database, and names the import", async () => {
  const { url, pool, drop } = await createDatabase();
  onTestFinished(drop);
  await pool.query(`CREATE SCHEMA synd; CREATE TABLE synd.goose_db_version (id int);
    CREATE TABLE synd.events (id text); INSERT INTO synd.events VALUES ('old')`);
  const state = async () => [
    (await pool.query('SELECT relname, xmin::text FROM pg_class ORDER BY oid')).rows,
    (await pool.query('SELECT *, xmin::text FROM synd.events')).rows,
  ];
  const before = await state();
  await expect(openDatabase(url, pino({ enabled: false }))).rejects.toThrow('synd import --from-database URL');
  await expect(startApp({ env: { DATABASE_URL: url } })).rejects.toThrow('synd import --from-database URL');
  expect(await state()).toEqual(before);
});
