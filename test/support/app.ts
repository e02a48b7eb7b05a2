import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTokens } from '../../src/auth/tokens.js';
import { createClient } from '../../src/client/index.js';
import type { Internet } from '../../src/fetch/index.js';
import type { Timings } from '../../src/runtime/foundation.js';
import { startServer } from '../../src/runtime/server.js';
import { readSettings } from '../../src/runtime/settings/index.js';
import { createDatabase } from './database.js';
import { eventually } from './eventually.js';
import { NO_INTERNET } from './internet.js';
import { temporalAddress } from './temporal.js';

export interface AppOptions {
  env?: Record<string, string>;
  worker?: boolean;
  timings?: Partial<Timings>;
  /** From `startInternet`. Without it, no name is known and no connection is made. */
  internet?: Internet;
}

export type App = Awaited<ReturnType<typeof startApp>>;

/** The whole server in this process, on a fresh database and data folder and the run's Temporal. */
export async function startApp(options: AppOptions = {}) {
  const home = await mkdtemp(join(tmpdir(), 'synd-app-'));
  const database = await createDatabase();
  const output: string[] = [];
  const start = async ({ env, worker = true, timings, internet = NO_INTERNET }: AppOptions) => {
    const base = {
      SYND_HOME: home,
      DATABASE_URL: database.url,
      TEMPORAL_ADDRESS: temporalAddress(),
      PORT: '0',
      SYND_SITE_PORT: '0',
    };
    const settings = readSettings({ ...base, SYND_TEMPORAL_UI_URL: 'http://localhost:8233', ...env });
    const started = await startServer(settings, { worker, timings, internet, print: (text) => output.push(text) });
    if (worker) await eventually(async () => (await fetch(`${started.url}/health`)).ok || Promise.reject('unhealthy'));
    return started;
  };
  const cleanUp = () => database.drop().then(() => rm(home, { recursive: true, force: true }));
  let server = await start(options).catch((error) => cleanUp().then(() => Promise.reject(error)));
  const { url, localSiteUrl } = server;
  const token = await createTokens(database.pool).create('tester', 'admin');
  const client = createClient({ url, token });

  const settled = (id: string) =>
    eventually(async () => {
      const post = await client.getPost(id);
      if (!post.settled) throw new Error(`Not settled: ${JSON.stringify(post.steps)}\n${output.join('\n')}`);
      return post;
    });

  return {
    url,
    siteUrl: localSiteUrl,
    home,
    /** The bare repository that the site is pushed to. */
    remote: join(home, 'site.git'),
    token,
    client,
    pool: database.pool,
    /** What the server wrote to its terminal. */
    output,
    get context() {
      return server.context;
    },
    get auth() {
      return server.auth;
    },
    get routes() {
      return server.routes;
    },
    settled,
    async publish(input: Parameters<typeof client.createPost>[0]) {
      const { id } = await client.createPost(input);
      await client.approve(id);
      return settled(id);
    },
    /** Starts again on the same data and ports, after `meanwhile`. */
    async restart(changes: AppOptions = {}, meanwhile?: () => Promise<unknown>) {
      await server.stop();
      await meanwhile?.();
      const ports = { PORT: new URL(url).port, SYND_SITE_PORT: new URL(localSiteUrl).port };
      server = await start({ ...options, ...changes, env: { ...options.env, ...ports, ...changes.env } });
    },
    async stop() {
      await server.stop();
      await cleanUp();
    },
  };
}
