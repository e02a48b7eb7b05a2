import type { Recognised } from '../../runtime/setup/index.js';
import { messageOf } from '../errors.js';
import { note } from '../output/print.js';
import type { Setup } from './server-or-folder.js';

/** Shows what synd would write into the repository's generator. A remote that cannot be read stops nothing. */
export async function showProposal(
  { recogniseSite }: Setup,
  given: Record<string, string>,
  print: (line: string) => void,
): Promise<Recognised | undefined> {
  const isAskedFor = Boolean(given.SYND_SITE_GENERATOR);
  const fallback = "Until you run this again, the generator's usual templates apply.";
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
