import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { readSettings } from '../../src/runtime/settings/index.js';
import { startApp } from '../support/app.js';
import { freePort } from '../support/ports.js';

let SYND_HOME: string;
beforeEach(() => {
  SYND_HOME = mkdtempSync(join(tmpdir(), 'synd-settings-'));
});
afterEach(() => rmSync(SYND_HOME, { recursive: true }));
const writeFile = (text: string) => writeFileSync(join(SYND_HOME, 'settings.json'), text);

it('lets flags beat the environment, which beats the file', () => {
  writeFile(
    JSON.stringify({ PORT: 1234, SYND_BASE_URL: 'https://file.example', SYND_REVIEW_URL: 'https://file.example' }),
  );
  const env = { SYND_HOME, SYND_BASE_URL: 'https://env.example', SYND_REVIEW_URL: 'https://env.example/' };
  expect(readSettings(env, { baseUrl: 'https://flag.example/blog/' })).toMatchObject({
    listen: { host: '127.0.0.1', port: 1234 },
    reviewUrl: 'https://env.example',
    baseUrl: 'https://flag.example/blog',
  });
});

it.each([
  ['PORT', 'eighty'],
  ['SYND_SITE_PORT', '70000'],
  ['SYND_BASE_URL', 'example.com'],
  ['SYND_REVIEW_URL', 'ftp://example.com'],
  ['SYND_WAIT_FOR_PAGE', 'maybe'],
  ['SYND_SITE_REMOTE', '/no/such/site.git'],
  ['SYND_TIMEZONE', 'Mars/Olympus'],
  ['SYND_SECRET_KEY', 'short'],
  ['DATABASE_URL', 'mysql://x'],
  ['TEMPORAL_ADDRESS', 'http://localhost:7233'],
  ['TEMPORAL_TLS_CLIENT_CERT_PATH', '/no/such/file'],
])('names %s when it is %j', (name, value) => {
  expect(() => readSettings({ SYND_HOME, [name]: value })).toThrow(name);
});

it('names the flag that a wrong value came from', () => {
  expect(() => readSettings({ SYND_HOME }, { baseUrl: 'nope' })).toThrow('--base-url');
  expect(() => readSettings({ SYND_HOME }, { addr: '8094' })).toThrow('--addr');
});

it('does not pass over a misspelt name', () => {
  expect(readSettings({ SYND_HOME, SYND_BASEURL: 'x' }).warnings).toEqual([expect.stringContaining('SYND_BASEURL')]);
  writeFile('{"SYND_BASEURL": "x"}');
  expect(() => readSettings({ SYND_HOME })).toThrow('SYND_BASEURL');
});

it('names a broken file without quoting it', () => {
  writeFile('{"SYND_BLUESKY_PASSWORD": hunter2}');
  expect(() => readSettings({ SYND_HOME })).toThrow(/^(?!.*hunter2).*settings\.json/);
});

it('stops start-up when a named server does not answer', async () => {
  const nobody = `127.0.0.1:${await freePort()}`;
  await expect(startApp({ env: { DATABASE_URL: `postgres://u:hunter2@${nobody}/d` } })).rejects.toThrow(
    /^DATABASE_URL(?!.*hunter2)/,
  );
  await expect(startApp({ env: { TEMPORAL_ADDRESS: nobody } })).rejects.toThrow('TEMPORAL_ADDRESS');
});
