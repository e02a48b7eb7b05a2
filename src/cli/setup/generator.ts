import type { Recognised } from '../../runtime/setup/index.js';
import { messageOf } from '../errors.js';
import { note } from '../output/print.js';
import type { Setup } from './server-or-folder.js';

type Values = Record<string, string>;

/** What follows from the `given` settings: a generator's proposal, or front matter joined to the saved keys. */
export async function contentChanges(setup: Setup, given: Values, print: (line: string) => void): Promise<Values> {
  const { SYND_SITE_GENERATOR: generator, SYND_CONTENT_FRONT_MATTER: added } = given;
  // A wrong value is refused before the remote is read.
  setup.changedSettings(process.env, given);
  const proposal = generator && generator.toLowerCase() !== 'synd' && (await showProposal(setup, given, print));
  if (proposal) return proposal.changes;
  if (!added) return {};
  const { SYND_CONTENT_FRONT_MATTER: saved } = setup.changedSettings(process.env, {});
  return { SYND_CONTENT_FRONT_MATTER: setup.mergeFrontMatter(saved, added) };
}

/** Shows what synd would write into the repository's generator. A remote that cannot be read stops nothing. */
export async function showProposal(
  { recogniseSite }: Setup,
  given: Values,
  print: (line: string) => void,
): Promise<Recognised | undefined> {
  const isAskedFor = Boolean(given.SYND_SITE_GENERATOR);
  const fallback = 'Check the templates with `synd doctor`, or run this again later.';
  try {
    const proposal = await recogniseSite(process.env, given);
    for (const line of proposal?.lines ?? []) print(line);
    for (const text of proposal?.warnings ?? []) note(`Warning: ${text}`);
    if (!proposal && isAskedFor) note(`Warning: there is no remote to read, or its branch is empty. ${fallback}`);
    return proposal;
  } catch (error) {
    if (isAskedFor) note(`Warning: the repository was not read. ${messageOf(error)} ${fallback}`);
    return undefined;
  }
}
