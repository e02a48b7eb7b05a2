import type { Platform } from '../platform.js';
import { Client } from './client.js';
import { type BlueskyPart, compose } from './compose.js';
import { type BlueskyLogin, loginFromSettings, SETTINGS } from './login.js';
import { removePost, resolveAttempt } from './lookup.js';
import { send } from './send.js';

/** Every Bluesky server has the same limits. */
type BlueskyRules = Record<string, never>;

export const bluesky: Platform<BlueskyLogin, BlueskyRules, BlueskyPart> = {
  name: 'bluesky',
  label: 'Bluesky',
  settings: SETTINGS,
  loginFromSettings,
  serverUrl: (login) => login.service,
  defaultRules: {},
  compose,
  open(login, services) {
    const client = new Client(login, services);
    return {
      async describe(signal) {
        const { data } = await client.call(signal, (api) => api.server.getSession());
        return { handle: data.handle, rules: {} };
      },
      send: (part, delivery) => send(client, services, part, delivery),
      resolve: (_part, delivery) => resolveAttempt(client, services, delivery),
      remove: (remote, signal) => removePost(client, remote, signal),
    };
  },
};
