import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { vi } from 'vitest';
import { PLATFORMS } from '../../src/platforms/registry.js';
import * as events from '../../src/posts/model/events.js';
import { readSettings } from '../../src/runtime/settings/index.js';
import { SettingValues } from '../../src/runtime/settings/values.js';
import type { App } from '../support/app.js';

const json = (file: string) => JSON.parse(readFileSync(file, 'utf8'));

export const EVENT_TYPES: string[] = Object.values(events).flatMap((each) =>
  typeof each === 'function' && 'type' in each ? each.type : [],
);

/** Every name that a user's script or program may rely on, one a line. */
export function surfaceOf(app: App) {
  const lines = [
    ...packageExports(),
    ...Object.keys(app.client).map((name) => `client ${name}`),
    ...commands(),
    ...settings(app.home).map((name) => `setting ${name}`),
    ...app.routes.filter(({ method }) => method !== 'HEAD').map(({ method, url }) => `route ${method} ${url}`),
    ...EVENT_TYPES.map((type) => `event ${type}`),
  ];
  return [...new Set(lines)].sort();
}

function packageExports() {
  return Object.entries(json('package.json').exports).flatMap(([path, { types }]) =>
    declaredIn(resolve(types)).map((name) => `export ${join('synd', path)} ${name}`),
  );
}

function declaredIn(file: string): string[] {
  const text = readFileSync(file, 'utf8');
  const all = (pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
  return [
    ...all(/^export (?:declare )?(?:abstract )?(?:interface|type|class|function|const) (\w+)/gm),
    ...all(/^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => list.match(/\w+(?=\s*(,|$))/g) ?? []),
    ...all(/^export (?:type )?\* from ['"](.*)\.js['"]/gm).flatMap((path) =>
      declaredIn(resolve(dirname(file), `${path}.d.ts`)),
    ),
  ];
}

function commands() {
  return Object.values(json('oclif.manifest.json').commands).flatMap(({ id, aliases, args, flags }) => {
    const uses = [
      '',
      ...Object.keys(args).map((_, index) => `argument ${index + 1}`),
      ...Object.values(flags).flatMap(({ name, char, type, options = [] }) => [
        type === 'option' ? `--${name} VALUE` : `--${name}`,
        ...(char ? [`-${char}`] : []),
        ...options.map((option) => `--${name} ${option}`),
      ]),
    ];
    return [id, ...aliases].flatMap((name) => uses.map((use) => `command ${name.replaceAll(':', ' ')} ${use}`.trim()));
  });
}

function settings(SYND_HOME: string) {
  const text = vi.spyOn(SettingValues.prototype, 'text');
  readSettings({ SYND_HOME });
  const asked = text.mock.calls.map(([name]) => name);
  text.mockRestore();
  const isKnown = (name: string) => readSettings({ SYND_HOME, [name]: SYND_HOME }).warnings.length === 0;
  const ofClients = ['SYND_HOME', 'SYND_SERVICE_URL', 'SYND_AUTH_TOKEN'].filter(isKnown);
  return [...asked, ...ofClients, ...PLATFORMS.flatMap((platform) => platform.settings)];
}
