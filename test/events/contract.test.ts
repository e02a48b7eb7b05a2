import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import {
  createMemoryEventStore,
  createPostgresEventStore,
  defineEvent,
  VersionConflictError,
} from '../../src/events/index.js';
import { migrate } from '../../src/events/migrate.js';
import { createDatabase, type TestDatabase } from '../support/database.js';

const added = defineEvent('item.added')<{ name: string }>();
const item = (name: string) => added({ name });
const first = { expectedVersion: 0 };

let database: TestDatabase;
beforeEach(async () => {
  database = await createDatabase();
});
afterEach(() => database.drop());

describe.each([
  ['memory', async (options = {}) => createMemoryEventStore(options)],
  ['Postgres', (options = {}) => createPostgresEventStore(database.pool, options)],
])('the %s store', (_name, open) => {
  it('loads what was appended, in order, with its metadata', async () => {
    const store = await open();
    const stored = await store.append('a', [added({ name: `'; -- 🌱` }, { by: 'me' }), item('two')], first);
    expect(await store.load('a')).toEqual(stored);
    expect(stored).toMatchObject([
      { stream: 'a', sequence: 1, type: 'item.added', data: { name: `'; -- 🌱` }, metadata: { by: 'me' } },
      { sequence: 2, metadata: {} },
    ]);
    expect(added.is(stored[0])).toBe(true);
    expect(await store.load('unknown')).toEqual([]);
  });

  it.each([0, 2])('refuses an append at version %i of a stream at 1', async (expectedVersion) => {
    const store = await open();
    await store.append('a', [item('one')], first);
    await expect(store.append('a', [item('two')], { expectedVersion })).rejects.toMatchObject({
      expectedVersion,
      actualVersion: 1,
    });
    expect(await store.load('a')).toHaveLength(1);
  });

  it('lets one of many racing writers win', async () => {
    const store = await open();
    const results = await Promise.allSettled([...'abcdefgh'].map((name) => store.append('a', [item(name)], first)));
    expect(results.filter((result) => result.reason instanceof VersionConflictError)).toHaveLength(7);
    expect(await store.load('a')).toHaveLength(1);
  });

  it('replays every stream, oldest first, past one page', async () => {
    const store = await open();
    const many = Array.from({ length: 1200 }, (_, index) => String(index));
    await store.append('b', [item('first')], first);
    await store.append('a', many.map(item), first);
    await store.append('b', [item('last')], { expectedVersion: 1 });
    const names = [];
    for await (const event of store.replay()) names.push(event.data.name);
    expect(names).toEqual(['first', ...many, 'last']);
  });

  it('projects before append returns, and publishes what is committed', async () => {
    const seen = [];
    const store = await open({
      projectors: [{ name: 'p', project: () => void seen.push('projected') }],
      publisher: async () => void seen.push(`published ${(await store.load('a')).length}`),
    });
    await store.append('a', [item('one')], first);
    expect(seen).toEqual(['projected', 'published 1']);
  });

  it('stores and publishes nothing when a projector throws', async () => {
    const published = [];
    const project = () => Promise.reject(new Error('no'));
    const store = await open({
      projectors: [{ name: 'p', project }],
      publisher: (events) => void published.push(events),
    });
    await expect(store.append('a', [item('one')], first)).rejects.toThrow('no');
    expect([await store.load('a'), published]).toEqual([[], []]);
  });

  it('keeps the events when the publisher throws', async () => {
    const errors = [];
    const store = await open({
      publisher: () => Promise.reject('down'),
      onPublishError: (error) => errors.push(error),
    });
    await store.append('a', [item('one')], first);
    expect([(await store.load('a')).length, errors]).toEqual([1, ['down']]);
  });

  it('rebuilds only the projectors that can be reset', async () => {
    const [names, mailed] = [[], []];
    const into = (list) => (events) => void list.push(...events.map((event) => event.data.name));
    const store = await open({
      projectors: [
        { name: 'names', project: into(names), reset: () => void names.splice(0) },
        { name: 'mail', project: into(mailed) },
      ],
    });
    await store.append('a', [item('one'), item('two')], first);
    names.push('stray');
    await store.rebuildProjections();
    expect(names).toEqual(['one', 'two']);
    expect(mailed).toEqual(['one', 'two']);
  });

  it('is not changed through an event that it returned', async () => {
    const store = await open();
    const [stored] = await store.append('a', [item('one')], first);
    stored.data.name = 'changed';
    (await store.load('a'))[0].data.name = 'changed';
    expect((await store.load('a'))[0].data).toEqual({ name: 'one' });
  });

  it.each(['a\0b', 'a\ud800'])('refuses text that Postgres cannot hold: %j', async (name) => {
    await expect((await open()).append('a', [item(name)], first)).rejects.toThrow(/"name" holds/);
  });
});

describe('in Postgres', () => {
  it.each([`UPDATE synd.events SET type = 'x'`, 'DELETE FROM synd.events', 'TRUNCATE synd.events'])(
    'refuses %s',
    async (sql) => {
      await (await createPostgresEventStore(database.pool)).append('a', [item('one')], first);
      await expect(database.pool.query(sql)).rejects.toThrow('append-only');
    },
  );

  it('replays on opening only when the version changed', async () => {
    let projected = 0;
    const open = (version) =>
      createPostgresEventStore(database.pool, {
        projectors: [{ name: 'p', version, reset() {}, project: () => void projected++ }],
      });
    await (await open(1)).append('a', [item('one')], first);
    await open(1);
    expect(projected).toBe(1);
    await open(2);
    expect(projected).toBe(2);
  });

  it('applies each migration once, also from two processes, and refuses a newer database', async () => {
    const steps = ['CREATE TABLE synd.t (n int)', 'INSERT INTO synd.t VALUES (1)'];
    await Promise.all([1, 2, 2].map(() => migrate(database.pool, { component: 't', steps })));
    expect((await database.pool.query('SELECT n FROM synd.t')).rows).toEqual([{ n: 1 }]);
    await expect(migrate(database.pool, { component: 't', steps: steps.slice(0, 1) })).rejects.toThrow('newer synd');
  });
});
