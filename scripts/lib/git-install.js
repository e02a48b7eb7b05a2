import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run.js';

/**
 * To install from git, npm clones the project and runs `npm install` in the clone. With --global, that inner run
 * inherits the flag: it installs no dependencies, and replaces the package's new folder with a link to the clone,
 * which npm then deletes. This puts the folder back.
 *
 * Whatever npm had unpacked into the folder by then is lost. So package.json bundles one small dependency: npm
 * unpacks a package that has a bundle before any of its dependencies.
 * @returns {boolean} Whether this is that inner run.
 */
export function undoGlobalLinkToClone() {
  const { _PACOTE_NO_PREPARE_: isPreparingClone, npm_config_global_prefix: prefix } = process.env;
  if (!isPreparingClone || !prefix) return false;
  const folder = join(prefix, 'lib/node_modules/synd');
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return false;
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(root)) return false;
  unlinkSync(folder);
  mkdirSync(folder);
  return true;
}
