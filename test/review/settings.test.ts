import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { readSettings } from '../../src/runtime/settings/index.js';

const read = (env) => readSettings({ SYND_HOME: '/nonexistent/synd', ...env });
const signal = { SYND_SIGNAL_URL: 'http://localhost:8080/', SYND_SIGNAL_RECIPIENT: '+12025550101' };

it('sends notes to self by default, with approval by reply off', () => {
  expect(read({ ...signal, SYND_NTFY_URL: 'https://example.com/ntfy/mine' })).toMatchObject({
    signal: { url: 'http://localhost:8080', sender: '+12025550101', approve: false },
    ntfy: { server: 'https://example.com/ntfy', topic: 'mine' },
    warnings: [],
  });
});

it.each([
  [{ SYND_SIGNAL_APPROVE: 'on' }, /needs both SYND_SIGNAL_URL and SYND_SIGNAL_RECIPIENT/],
  [{ ...signal, SYND_SIGNAL_RECIPIENT: '202 555 0101' }, /SYND_SIGNAL_RECIPIENT must be a phone number/],
  [
    { ...signal, SYND_SIGNAL_SENDER: '+12025550102', SYND_SIGNAL_RECIPIENT: 'group.a', SYND_SIGNAL_APPROVE: 'on' },
    /one person/,
  ],
  [{ SYND_NTFY_URL: 'https://ntfy.sh' }, /SYND_NTFY_URL must be the address of a topic/],
  [{ SYND_NTFY_URL: 'https://me:secret@ntfy.sh/a' }, /^(?!.*secret)SYND_NTFY_URL must/],
  [{ SYND_NTFY_URL: 'https://ntfy.sh/a', SYND_NTFY_TOKEN: 'tk_\nsecret' }, /^SYND_NTFY_TOKEN must.*tk_\.$/],
])('refuses %j', (env, message) => expect(() => read(env)).toThrow(message));

it('starts Signal in the compose file only when asked, and on loopback, since it has no login', () => {
  const { services, volumes } = parse(readFileSync(new URL('../../temporal-compose.yml', import.meta.url), 'utf8'));
  expect(services.signal).toMatchObject({ profiles: ['signal'], ports: ['127.0.0.1:8080:8080'] });
  expect(services.signal.environment).toEqual({ MODE: 'json-rpc' });
  expect(volumes).toHaveProperty('signal');
});
