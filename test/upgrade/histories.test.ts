import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { expect, it } from 'vitest';
import * as workflows from '../../src/workflows/index.js';
import { FIXTURES, RELEASES } from './releases.js';

Runtime.install({ logger: new DefaultLogger('ERROR', () => {}) });

const BUNDLE = readFileSync('dist/workflow-bundle.js', 'utf8');
// A workflow that is newer than the last release has its history in `unreleased`, until a release records it.
const FOLDERS = [
  ...RELEASES.map((release) => [release, join(FIXTURES, release, 'histories')]),
  ['unreleased', join(FIXTURES, '../unreleased/fixtures')],
];
const HISTORIES = FOLDERS.flatMap(([release, folder]) =>
  readdirSync(folder).map((file) => ({
    workflowId: `${release}/${file}`,
    history: JSON.parse(readFileSync(join(folder, file), 'utf8')),
  })),
);

async function replay(code: string, histories = HISTORIES) {
  const errors = {};
  for await (const { workflowId, error } of Worker.runReplayHistories({ workflowBundle: { code } }, histories)) {
    errors[workflowId] = error ? `${error.name}: ${error.message}` : null;
  }
  return errors;
}

it('has a history of every workflow type', () => {
  const recorded = HISTORIES.map(({ history }) => history.events[0].workflowExecutionStartedEventAttributes);
  expect(new Set(recorded.map(({ workflowType }) => workflowType.name))).toEqual(new Set(Object.keys(workflows)));
});

it('replays every recorded history against the built bundle', async () => {
  expect(await replay(BUNDLE)).toEqual(Object.fromEntries(HISTORIES.map(({ workflowId }) => [workflowId, null])));
});

it.each(['0.1.0/settled.json', '0.1.0/half-syndicated.json'])(
  'would notice other steps than those of %s',
  async (name) => {
    const one = HISTORIES.filter(({ workflowId }) => workflowId === name);
    expect(await replay(BUNDLE.replaceAll('.buildSite(', '.pushSite('), one)).toEqual({
      [name]: expect.stringContaining('DeterminismViolationError'),
    });
  },
);
