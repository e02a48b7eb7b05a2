import { type Logger, pino } from 'pino';
import { printable } from '../../client/printable.js';

export type Print = (text: string) => void;

/** A request is logged without its query, which may hold a review token. */
export function createLogger(level: string, print: Print): Logger {
  const serializers = {
    req: ({ method, url }: { method: string; url: string }): object => ({ method, path: url.split('?')[0] }),
    // Only the stack is logged, because the other fields of a Postgres error can quote a row's data.
    err: (error: Error): string => error.stack ?? String(error),
  };
  return pino(
    { level, base: undefined, serializers, formatters: { level: (label) => ({ level: label }) } },
    { write: (line) => print(forReading(line)) },
  );
}

function forReading(line: string): string {
  const { level, time, msg, err, ...fields } = JSON.parse(line);
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  return printable(`${new Date(time).toISOString()} ${level}: ${msg}${details}${err ? `\n${err}` : ''}`);
}
