import { type Found, type Syntax, withJoiner } from '../shared-text/index.js';

const MENTION = String.raw`(?<![\p{L}\p{M}\p{N}_/=])(?<mention>@\w+(?:\.\w+)*)`;
/** Meta lists the characters that end a tag. */
const TAG = String.raw`(?<![\p{L}\p{M}\p{N}_/&])#[^\s.&@!?,;:]+`;
const NAMES = new RegExp(`${MENTION}|${TAG}`, 'gu');
/** After a mention, this shows it to be the start of something else, such as `@types/node` or a Mastodon address. */
const GOES_ON = /^(?:[\p{sc=Latin}\p{M}]|[/@-]\w)/u;
const BLUESKY_HANDLE = /\.bsky\.social$/i;

export const syntax: Syntax = {
  find: (text) =>
    [...text.matchAll(NAMES)].flatMap(({ 0: found, index, groups }): Found[] => {
      if (!groups?.mention)
        return /^#\d+\p{P}*$/u.test(found) || found.length > 51 ? [] : [{ kind: 'hashtag', index, text: found }];
      const end = index + found.length;
      const isAccident = GOES_ON.test(text.slice(end, end + 2)) || BLUESKY_HANDLE.test(found);
      return [{ kind: 'mention', index, text: found, isAccident }];
    }),
  // A tag may hold any character, even an invisible one, so it gets another sign.
  disarm: (found) => (found.startsWith('#') ? found.replaceAll('#', '＃') : withJoiner(found)),
};
