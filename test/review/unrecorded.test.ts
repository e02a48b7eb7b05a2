import { afterAll, beforeAll, expect, it } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { type FakeSignal, startSignal } from '../support/signal.js';

let app: App;
let signal: FakeSignal;
beforeAll(async () => {
  signal = await startSignal();
  app = await startApp({ env: signal.env });
  // A sequence counts the refusals, since it is not rolled back with them.
  await app.pool.query(`
    CREATE SEQUENCE refusals;
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      PERFORM nextval('refusals');
      RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device';
    END $$`);
});
afterAll(async () => {
  await app.stop();
  signal.stop();
});

it.each([
  ['signal_messages', 'true'],
  ['events', `NEW.type ILIKE '%notified%'`],
])('sends a notice once while its record in %s cannot be written', async (table, condition) => {
  await app.pool.query(`
    ALTER SEQUENCE refusals RESTART;
    CREATE TRIGGER refuse BEFORE INSERT ON synd.${table} FOR EACH ROW WHEN (${condition}) EXECUTE FUNCTION refuse()`);
  const { id } = await app.client.createPost({ body: `No room in ${table}` });
  await eventually(async () => {
    const { rows } = await app.pool.query('SELECT last_value::int AS refusals FROM refusals');
    expect(rows[0].refusals).toBeGreaterThan(1);
  });
  await app.pool.query(`DROP TRIGGER refuse ON synd.${table}`);
  await eventually(async () => expect((await app.context.posts.get(id)).notices).toEqual([]));

  expect(signal.about(id)).toHaveLength(1);
  const { rows } = await app.pool.query('SELECT sent_at::float8 FROM synd.signal_messages WHERE post_id = $1', [id]);
  expect(rows).toEqual([{ sent_at: signal.about(id)[0].timestamp }]);
});
