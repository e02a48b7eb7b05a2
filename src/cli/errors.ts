import { isOutOfSpace } from '../client/out-of-space.js';
import type { Post } from '../client/types.js';
import { note, printJson } from './output/print.js';

/** A failure whose message names the cause and the next step. With `--json`, the post's fields go beside it. */
export class CliError extends Error {
  override readonly name = 'CliError';

  constructor(
    readonly code: string,
    message: string,
    readonly post?: Post,
  ) {
    super(message);
  }
}

export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : 'failed';
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** Prints the error in the shape that the API uses, and returns the exit code. */
export function reportError(error: unknown, json: boolean): number {
  const code = codeOf(error);
  const message = isOutOfSpace(error)
    ? `The disk is full. Free some space, and try again.\n${messageOf(error)}`
    : messageOf(error);
  if (json) printJson({ ...(error instanceof CliError && error.post), error: message, code });
  else note(`Error: ${message}`);
  return code === 'usage' ? 2 : 1;
}
