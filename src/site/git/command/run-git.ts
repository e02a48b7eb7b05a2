import { spawn } from 'node:child_process';
import { pipeline } from 'node:stream/promises';
import { StepError } from '../../../base/errors.js';
import { redact } from '../remote-url.js';
import { TRANSFERS, watchTransfer, withoutProgress, withProgress } from './transfer-progress.js';

export interface GitOptions {
  readonly input?: Iterable<string | Buffer> | AsyncIterable<string | Buffer>;
  readonly env?: Record<string, string>;
  /** For a command that talks to a remote, this limits only the time without progress. */
  readonly timeoutMs?: number;
}

export type Git = (args: readonly string[], options?: GitOptions) => Promise<string>;

/** Git ran and said no, as opposed to being stopped or missing. */
export class GitFailure extends StepError {}

/** Past this many paths, git lists everything sooner than it matches each. */
export const FEW_PATHS = 100;
const TIMEOUT_MS = 10 * 60_000;
/** These say how to reach a remote. Any other GIT_ variable could point git at the wrong repository. */
const INHERITED = /^GIT_(SSH|SSL_|PROXY_|HTTP_|EXEC_PATH$|ALLOW_PROTOCOL$|CONFIG_(?!PARAMETERS))/;

function environment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_') || INHERITED.test(name));
  return {
    ...Object.fromEntries(kept),
    GIT_TERMINAL_PROMPT: '0',
    GIT_ASKPASS: '',
    GIT_EDITOR: 'true',
    GIT_LITERAL_PATHSPECS: '1',
    GCM_INTERACTIVE: 'never',
    SSH_ASKPASS_REQUIRE: 'never',
    LC_ALL: 'C',
  };
}

export function gitIn(cwd: string, signal?: AbortSignal): Git {
  return (args, { input = [], env, timeoutMs } = {}) =>
    new Promise((resolve, reject) => {
      const verb = args.find((arg) => /^[a-z][a-z-]+$/.test(arg)) ?? '';
      const name = `git ${verb}`;
      const isTransfer = TRANSFERS.includes(verb);
      const interrupted = (): StepError => new StepError(`${name} was interrupted.`, { nextStep: 'Try again.' });
      if (signal?.aborted) return reject(interrupted());
      // A session of its own leaves ssh no terminal to prompt on, and lets a time-out end git's children too.
      const child = spawn('git', ['-C', cwd, ...(isTransfer ? withProgress(verb, args) : args)], {
        env: { ...environment(), ...env },
        detached: true,
      });
      const stdout: Buffer[] = [];
      let stderr = '';
      const settle = (error?: unknown): void => {
        clearTimeout(timer);
        transfer?.end();
        signal?.removeEventListener('abort', onAbort);
        if (error) reject(error);
        else resolve(Buffer.concat(stdout).toString().replace(/\n$/, ''));
      };
      const stop = (error: unknown): void => {
        try {
          if (child.pid) process.kill(-child.pid, 'SIGTERM');
        } catch {
          // It has ended already.
        }
        settle(error);
      };
      const onAbort = (): void => stop(interrupted());
      const checkDisk = `Check the checkout at ${cwd} and the free space on its disk.`;
      const giveUp = (reason: string): void => {
        const nextStep = isTransfer ? "Check the network and the site's remote." : checkDisk;
        stop(new StepError(`${name} ${reason}`, { nextStep }));
      };
      const { pid } = child;
      const transfer = isTransfer && pid ? watchTransfer({ verb, cwd, pid, limitMs: timeoutMs }, giveUp) : undefined;
      const limitMs = timeoutMs ?? TIMEOUT_MS;
      const timer = transfer ? undefined : setTimeout(giveUp, limitMs, `gave no answer in ${limitMs / 1000} seconds.`);
      signal?.addEventListener('abort', onAbort);
      child.stdout.on('data', (chunk: Buffer) => {
        stdout.push(chunk);
        transfer?.heard();
      });
      child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
        stderr += chunk;
        transfer?.heard(chunk);
      });
      child.on('error', (error: NodeJS.ErrnoException) => {
        const options = { permanent: error.code === 'ENOENT', nextStep: 'Check that git is installed and on PATH.' };
        settle(new StepError(`Could not run git (${error.code}).`, options));
      });
      child.on('close', (code) => {
        if (code === 0) return settle();
        const reason = redact(withoutProgress(stderr))
          .replace(/^hint:.*$/gm, '')
          .replace(/\s+/g, ' ')
          .trim()
          .slice(0, 800);
        settle(new GitFailure(`${name} failed: ${reason || `exit code ${code}`}`, { nextStep: checkDisk }));
      });
      async function* feed(): AsyncGenerator<string | Buffer> {
        const chunks = (async function* () {
          yield* input;
        })();
        for (;;) {
          const chunk = await chunks.next().catch(stop);
          if (!chunk || chunk.done) return;
          yield chunk.value;
        }
      }
      // A broken pipe means that git has ended, and its exit code tells why.
      pipeline(feed(), child.stdin).catch(() => {});
    });
}

/** For questions that git answers with "no" by failing. */
export async function ask(git: Git, args: readonly string[]): Promise<string | undefined> {
  try {
    return await git(args);
  } catch (error) {
    if (error instanceof GitFailure) return undefined;
    throw error;
  }
}

export function commitAt(git: Git, ref: string): Promise<string | undefined> {
  return ask(git, ['rev-parse', '--quiet', '--verify', `${ref}^{commit}`]);
}

export function emptyTree(git: Git): Promise<string> {
  return git(['hash-object', '-t', 'tree', '--stdin']);
}

/** Splits the output of a command run with `-z`. */
export function records(output: string): string[] {
  return output.split('\0').filter(Boolean);
}
