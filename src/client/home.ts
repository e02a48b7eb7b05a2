import { createHmac } from 'node:crypto';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

// What the server and the command line must agree on about the data folder. Not exported from the package.

export function homeFolder(env: NodeJS.ProcessEnv): string {
  return resolve(env.SYND_HOME || join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'synd'));
}

/** Holds the address of the server that last started on this folder. */
export const serviceUrlFile = (home: string): string => join(home, 'service-url');

export const provisionSecretFile = (home: string): string => join(home, 'provision-secret');

/**
 * The bearer token for `POST /api/auth/provision`. It shows that the caller read the secret without giving it
 * away, and expires, in case the address that it is sent to is not this folder's server.
 */
export function provisionProof(secret: string, atMs: number): string {
  return `${atMs}.${createHmac('sha256', secret).update(String(atMs)).digest('base64url')}`;
}
