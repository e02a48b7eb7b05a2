import { expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.js';
import { fixtureText, RECORDED_SETTINGS, RELEASES } from './releases.js';
import { surfaceOf } from './surface.js';

it.each(RELEASES)('keeps every export, command, flag, setting, route and event type of %s', async (release) => {
  const app = await startApp({ worker: false, env: RECORDED_SETTINGS });
  onTestFinished(() => app.stop());
  const released = fixtureText(release, 'surface.txt').trimEnd().split('\n');
  expect(released).toEqual(
    expect.arrayContaining([
      'export synd/client createClient',
      'export synd/client Post',
      'command post --long',
      'setting PORT',
      'route POST /api/posts',
    ]),
  );
  const today = surfaceOf(app);
  expect(released.filter((line) => !today.includes(line))).toEqual([]);
});
