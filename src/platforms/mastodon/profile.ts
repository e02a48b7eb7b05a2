import { z } from 'zod';
import { StepError } from '../../base/errors.js';
import { hasOutcome } from './fault.js';
import { INSTANCE_SETTING } from './login.js';
import { type Connection, request } from './request.js';
import { instanceSchema, type MastodonRules, rulesOf } from './rules.js';

export interface Profile {
  readonly accountId: string;
  readonly handle: string;
  readonly rules: MastodonRules;
}

export async function readProfile(connection: Connection): Promise<Profile> {
  const { host } = new URL(connection.login.instance);
  try {
    const account = await request(connection, {
      action: 'check the login',
      schema: z.object({ id: z.string(), username: z.string() }),
      call: (client) => client.v1.accounts.verifyCredentials(),
    });
    return { accountId: account.id, handle: `@${account.username}@${host}`, rules: await readRules(connection) };
  } catch (error) {
    if (!hasOutcome(error, 404)) throw error;
    throw new StepError(`${host} has no Mastodon API`, {
      badLogin: true,
      nextStep: `Set ${INSTANCE_SETTING} to the server where you log in to Mastodon, and restart synd.`,
    });
  }
}

async function readRules(connection: Connection): Promise<MastodonRules> {
  const read = async (version: 'v1' | 'v2'): Promise<MastodonRules> =>
    rulesOf(
      await request(connection, {
        action: 'read the limits',
        schema: instanceSchema,
        call: (client) => client[version].instance.fetch(),
      }),
    );
  try {
    return await read('v2');
  } catch (error) {
    // Akkoma and Mastodon 3 have no v2, and may say so with a page.
    if (hasOutcome(error, 404) || hasOutcome(error, 'unknown')) return read('v1');
    throw error;
  }
}
