import { resolve } from 'node:path';
import type { PostChanges } from '../../client/types.js';
import { note } from '../output/print.js';

/** Only this machine can tell that the file is from a vault or a site, where such comments are private. */
export async function withoutPrivateComments<T extends PostChanges>(changes: T, folder: string): Promise<T> {
  const { file } = changes;
  const bytes = Buffer.from(file?.data ?? '', 'base64');
  if (!file || !/%%|\{%/.test(bytes.toString('latin1').replaceAll('\0', ''))) return changes;
  const { findSourceFolder, isInVault } = await import('../../markdown/source-folder.js');
  const { splitMarkdownFile } = await import('../../markdown/markdown-file.js');
  const { LIQUID_COMMENT, OBSIDIAN_COMMENT, withoutComments } = await import('../../markdown/private-comments.js');
  const { head, body } = splitMarkdownFile(bytes, file.name ?? 'The file');
  const styles = isInVault(resolve(folder)) ? [OBSIDIAN_COMMENT] : [];
  if (['jekyll', 'eleventy'].includes(findSourceFolder(resolve(folder)).kind)) styles.push(LIQUID_COMMENT);
  const shown = styles.reduce(withoutComments, body);
  if (shown === body) return changes;
  note(`The private comments in ${file.name} are left out.`);
  return { ...changes, file: { ...file, data: Buffer.from(`${head}\n${shown}`).toString('base64') } };
}
