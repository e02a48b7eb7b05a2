export type Generator = 'hugo' | 'jekyll' | 'eleventy' | 'astro';

/** What a generator's Markdown reader does with its default settings. */
export interface Dialect {
  readonly name: string;
  /** Whether raw HTML reaches the page. */
  readonly html: boolean;
  /** Whether it has footnotes and task lists. */
  readonly extensions: boolean;
  /** Kramdown is the one reader that does not follow CommonMark. */
  readonly kramdown?: true;
  /** Words that the generator takes for its own placeholders, wherever they stand in the page. */
  readonly placeholders?: RegExp;
  /** The attributes of an `<img>` that keeps the build from fetching a remote image, and so from failing on one. */
  readonly remoteImage?: string;
}

export const DIALECTS: Record<Generator, Dialect> = {
  hugo: { name: 'Hugo', html: false, extensions: true, placeholders: /HAHAHUGO|HUGOMORE|__hugo_ctx/g },
  jekyll: { name: 'Jekyll', html: true, extensions: true, kramdown: true },
  eleventy: {
    name: 'Eleventy',
    html: true,
    extensions: false,
    placeholders: /EleventyBundle/g,
    remoteImage: ' eleventy:ignore',
  },
  astro: { name: 'Astro', html: true, extensions: true, placeholders: /ASTRO_IMAGE_/g, remoteImage: '' },
};

/** What every part of the writer needs to know, and where it notes what the page will not show as approved. */
export interface Writing {
  readonly generator: Generator;
  readonly dialect: Dialect;
  readonly url: string;
  readonly image: (src: string) => string | undefined;
  readonly warnings: Set<string>;
}

/** U+2060 has no width and no meaning. It breaks up a mark where nothing can escape it. */
export const JOINER = '\u2060';

/** Text without control characters, which readers drop or refuse, and without the generator's placeholders. */
export function harmless(text: string, { placeholders }: Dialect): string {
  const clean = text.replace(/\r\n?|[\u2028\u2029]/g, '\n').replace(/(?![\n\t])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '');
  return placeholders ? clean.replace(placeholders, (word) => `${word.slice(0, 4)}${JOINER}${word.slice(4)}`) : clean;
}
