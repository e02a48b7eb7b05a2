import { refusedWith } from './fault.js';

/** Mastodon passes over a language that it does not know, and others refuse it. It then loses its region, then goes. */
export async function withLanguage<T>(
  tag: string | undefined,
  call: (language: string | undefined, refusals: number) => Promise<T>,
): Promise<T> {
  let refusals = 0;
  for (const language of new Set(tag ? [tag, tag.replace(/-.*/, '')] : [])) {
    try {
      return await call(language, refusals);
    } catch (error) {
      if (!refusedWith(error, /language/i)) throw error;
      refusals++;
    }
  }
  return call(undefined, refusals);
}
