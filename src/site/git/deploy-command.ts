import { spawn } from 'node:child_process';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { StepError } from '../../base/errors.js';
import { beginWait } from '../../base/waits.js';
import type { Checkout } from './checkout/open.js';
import { redact } from './remote-url.js';

export interface Deploy {
  readonly command: string;
  /** Nothing else may live here. */
  readonly dir: string;
  readonly timeoutMs: number;
}

const SYNDS_OWN = /^(SYND_|TEMPORAL_|PG[A-Z]+$|DATABASE_URL$|GIT_(DIR|WORK_TREE|INDEX_FILE)$)/;
const LOOKS_SECRET = /TOKEN|SECRET|PASS|KEY|AUTH|CREDENTIAL/i;
const QUOTED_CHARACTERS = 600;

export async function deployCommit(
  { git, gitDir }: Checkout,
  commit: string,
  deploy: Deploy,
  signal: AbortSignal,
): Promise<void> {
  // An index of its own lets git rewrite only what differs, also what the last command changed.
  const env = { GIT_INDEX_FILE: join(gitDir, 'synd-deploy-index'), GIT_DIR: gitDir, GIT_WORK_TREE: deploy.dir };
  const plain = ['core.autocrlf', 'core.sparseCheckout', 'core.fsmonitor'].flatMap((name) => ['-c', `${name}=false`]);
  await mkdir(deploy.dir, { recursive: true });
  await rm(join(deploy.dir, '.git'), { recursive: true, force: true });
  await git(['-C', deploy.dir, ...plain, 'read-tree', '--reset', '-u', '--no-recurse-submodules', commit], { env });
  await git(['-C', deploy.dir, ...plain, 'clean', '-ffdxq'], { env });
  await run(deploy, signal);
}

function run({ command, dir, timeoutMs }: Deploy, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SYNDS_OWN.test(name)));
    // With no input and a session of its own, the command has nothing to prompt on.
    const child = spawn(command, {
      shell: true,
      cwd: dir,
      env: { ...env, CI: 'true' },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    let ended = false;
    const endWait = beginWait(() => {
      const said = quote(output, command).slice(-200);
      return { for: 'the deploy command to end', lastSaw: said ? `It said "${said}".` : 'It has printed nothing.' };
    });
    const end = (problem?: string): void => {
      if (ended) return;
      ended = true;
      clearTimeout(timer);
      endWait();
      signal.removeEventListener('abort', onAbort);
      try {
        if (problem && child.pid) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has ended already.
      }
      child.stdout.destroy();
      child.stderr.destroy();
      const said = quote(output, command);
      const message = `The site was pushed, but the deploy command ${problem}${said && `, saying "${said}"`}.`;
      const nextStep = `Try SYND_DEPLOY_COMMAND by hand in ${dir}, then run \`synd rebuild\`.`;
      if (problem) reject(new StepError(message, { nextStep }));
      else resolve();
    };
    const onAbort = (): void => end('was interrupted');
    const timer = setTimeout(() => end(`did not end in ${timeoutMs / 1000} seconds`), timeoutMs);
    signal.addEventListener('abort', onAbort);
    if (signal.aborted) onAbort();
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (chunk: string) => {
        output = (output + chunk).slice(-65_536);
      });
    }
    const onExit = (code: number | null, killedBy: string | null): void =>
      end(code === 0 ? undefined : `ended with ${killedBy ?? `exit code ${code}`}`);
    child.on('error', (error: NodeJS.ErrnoException) => end(`could not start (${error.code})`));
    child.on('close', onExit);
    // Something that it left in the background may hold the pipes open.
    child.on('exit', (code, killedBy) => setTimeout(onExit, 1000, code, killedBy).unref());
  });
}

/** The end of the output, without the credentials that the command was given. */
function quote(output: string, command: string): string {
  const fromEnvironment = Object.entries(process.env).flatMap(
    ([name, value]) => (LOOKS_SECRET.test(name) && value) || [],
  );
  const inCommand = [...command.matchAll(/(?:token|secret|pass|key|auth|bearer)[\w-]*[=: ]+["']?([^\s"']+)/gi)];
  const secrets = [...fromEnvironment, ...inCommand.map((match) => match[1] ?? '')].filter(({ length }) => length >= 6);
  const safe = secrets.reduce((text, secret) => text.replaceAll(secret, '***'), stripVTControlCharacters(output));
  return redact(safe).replace(/\s+/g, ' ').trim().slice(-QUOTED_CHARACTERS);
}
