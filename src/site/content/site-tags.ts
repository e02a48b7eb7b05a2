import { parseDocument } from 'yaml';
import { ask } from '../git/command/run-git.js';
import type { FileBuild } from '../git/file-source.js';

const MAX_LIST_LINES = 40;
/** The key, and the lines that are indented under it or are its list's items. */
const TAGS = /^tags *:.*(?:\n(?:[ \t]|- ).*)*/gm;

/** The tags in the front matter of the branch's files, the owner's and synd's alike. */
export async function tagsOnBranch({ git, tip }: Pick<FileBuild, 'git' | 'tip'>): Promise<string[]> {
  if (!tip) return [];
  const plain = ['--no-color', '--no-line-number', '--no-column', '--no-heading', '-h', '-I', '-G'];
  const found = (await ask(git, ['grep', ...plain, `-A${MAX_LIST_LINES}`, '-e', '^tags *:', tip, '--'])) ?? '';
  const tags = [...new Set(found.replaceAll('\r', '').match(TAGS))].flatMap((entry): unknown[] => {
    const document = parseDocument(entry, { schema: 'failsafe' });
    try {
      return document.errors.length > 0 ? [] : [document.toJS().tags].flat();
    } catch {
      // An alias names something outside these lines.
      return [];
    }
  });
  return [...new Set(tags.filter((tag) => typeof tag === 'string'))];
}
