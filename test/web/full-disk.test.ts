import { afterAll, beforeAll, expect, it } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { eventually } from '../support/eventually.js';

let app: App;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.stop());

it("says that Postgres's disk is full from a refused write until one works", async () => {
  const { id } = await app.client.createPost({ body: 'Approved just in time' });
  await app.settled(id);
  // Postgres's own error, for whatever a run records and for the trial write.
  await app.pool.query(`
    CREATE FUNCTION refuse_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE FUNCTION refuse_table() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER refuse BEFORE INSERT ON synd.events FOR EACH ROW WHEN (NEW.type <> 'post.approved')
      EXECUTE FUNCTION refuse_row();
    CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE TABLE AS') EXECUTE FUNCTION refuse_table()`);
  const full = expect.stringContaining('The disk is full');

  await expect(app.client.createPost({ body: 'No room' })).rejects.toMatchObject({ status: 503, message: full });
  const answer = await fetch(`${app.url}/health`);
  expect([answer.status, await answer.json()]).toMatchObject([503, { ok: false, error: full }]);
  expect(await (await fetch(`${app.url}/login`)).text()).toEqual(full);
  expect(await app.client.diagnose()).toContainEqual(expect.objectContaining({ name: 'Disk', detail: full }));
  await app.client.approve(id);
  expect((await app.client.getPost(id)).steps).toContainEqual(expect.objectContaining({ error: full }));

  await app.pool.query('DROP FUNCTION refuse_row, refuse_table CASCADE');
  expect((await app.settled(id)).status).toBe('published');
  await eventually(async () => expect((await fetch(`${app.url}/health`)).status).toBe(200));
});
