import { readFileSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { gunzipSync } from 'node:zlib';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { listFiles } from '../../../src/markdown/source-folder.js';

/** Temporal names each worker `pid@host`, also in its sticky queue, and keeps the stack of each failure. */
export function anonymousHistory(history) {
  const text = historyToJSON(history).replaceAll(`${process.pid}@${hostname()}`, 'worker');
  const { events } = JSON.parse(text, (key, value) => {
    if (key === 'stackTrace') return undefined;
    return key === 'identity' ? 'worker' : value;
  });
  // A task that no worker took would make the replay run on, past what was recorded.
  while (/SIGNALED|WORKFLOW_TASK_(SCHEDULED|STARTED|TIMED_OUT|FAILED)/.test(events.at(-1).eventType)) events.pop();
  return `{"events":[\n${events.map((event) => JSON.stringify(event)).join(',\n')}\n]}\n`;
}

/** Looks inside the backup and the histories' payloads too. */
export function tracesOfThisMachine(folder: string) {
  const paths = [homedir(), tmpdir(), process.cwd()].map((path) => `${path}/`);
  const traces = [
    ...paths,
    'node_modules',
    `@${hostname()}`,
    ...(hostname() === 'localhost' ? [] : [`"${hostname()}"`]),
  ];
  return listFiles(folder).flatMap((file) => {
    const bytes = readFileSync(file);
    const text = (file.endsWith('.synd') ? gunzipSync(bytes) : bytes).toString();
    const payloads = [...text.matchAll(/"data":"([\w+/=]+)"/g)].map(([, data]) => Buffer.from(data, 'base64'));
    const whole = [text, ...payloads].join('\n');
    return traces.filter((trace) => whole.includes(trace)).map((trace) => `${file} holds ${trace}`);
  });
}
