import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { contentSettings, type Generator } from '../../../src/site/content/presets.js';
import { snippetOf } from '../../../src/site/content/snippets.js';
import { createLocalView } from '../../../src/site/pages/local-server.js';
import { eventually } from '../eventually.js';
import { commitFiles, createRemote, git } from '../git.js';
import { NODE_MODULES, PROGRAMS } from './install.js';

const quoted = (words: string[]) => words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');

/** Each builds the current folder into `_out`. */
const BUILD = {
  hugo: quoted([...PROGRAMS.hugo, '--destination', '_out']),
  jekyll: 'jekyll build --safe --disable-disk-cache --destination _out',
  eleventy: quoted([...PROGRAMS.eleventy, '--quiet', '--output', '_out']),
  astro: `ln -s ${quoted([NODE_MODULES])} node_modules && ${quoted([...PROGRAMS.astro, 'build', '--outDir', '_out'])}`,
};

/** Like a host's, the build goes on after the push has ended, skips to the newest commit, and keeps the site if it fails. */
const hook = (folder: string, generator: Generator) => `#!/bin/sh
cd ${quoted([folder])}
export HOME="$PWD" LANG=C.UTF-8 CI=1 NO_COLOR=1 ASTRO_TELEMETRY_DISABLED=1 ASTRO_DISABLE_UPDATE_CHECK=true
unset GIT_DIR NODE_ENV
(
  until mkdir building; do [ -d remote.git ] || exit; sleep 0.1; done
  commit=$(git -C remote.git rev-parse main)
  if [ ! -e "$commit.status" ]; then
    mkdir "$commit" && git -C remote.git archive "$commit" | tar -x -C "$commit"
    (cd "$commit" && ${BUILD[generator]}) >"$commit.log" 2>&1
    status=$?
    [ $status = 0 ] && ln -sfn "$commit/_out" live
    echo $status >status && mv status "$commit.status"
  fi
  rmdir building
) </dev/null >/dev/null 2>&1 &
`;

export type Host = Awaited<ReturnType<typeof startHost>>;

/** A small site with the snippet in its layout, in a bare remote whose hook builds it, and a server for what was built. */
export async function startHost(generator: Generator) {
  const folder = mkdtempSync(join(tmpdir(), `synd-${generator}-`));
  const remote = createRemote(join(folder, 'remote.git'));
  const source = join(folder, 'source');
  cpSync(fileURLToPath(new URL(`fixtures/${generator}`, import.meta.url)), source, { recursive: true });
  git(source, 'init', '--initial-branch=main');
  git(source, 'add', '.');
  commitFiles(source, snippetOf(contentSettings(generator)).files);
  git(source, 'push', remote, 'main');
  mkdirSync(join(remote, 'hooks'), { recursive: true });
  writeFileSync(join(remote, 'hooks/post-receive'), hook(folder, generator), { mode: 0o755 });

  const output = join(folder, 'live');
  const server = createLocalView(output, 'http://localhost/').listen(0, '127.0.0.1');
  await once(server, 'listening');
  const until = (isDone: () => boolean, what: string) =>
    eventually(async () => isDone() || Promise.reject(new Error(what)), { timeoutMs: 150_000 });

  return {
    remote,
    output,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    /** Waits for the build of the newest commit, and throws its output if it failed. */
    async built() {
      const result = () => join(folder, git(remote, 'rev-parse', 'main'));
      await until(() => existsSync(`${result()}.status`), 'The build has not ended.');
      const log = readFileSync(`${result()}.log`, 'utf8');
      if (readFileSync(`${result()}.status`, 'utf8').trim() !== '0') throw new Error(`The build failed:\n${log}`);
      return log;
    },
    async stop() {
      server.closeAllConnections();
      server.close();
      await until(() => !existsSync(join(folder, 'building')), 'A build is still running.');
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
