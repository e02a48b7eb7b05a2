import { refusedWith } from './fault.js';

/**
 * Some servers refuse a language that they do not know. The request is then repeated without the region, then without
 * the language.
 */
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
