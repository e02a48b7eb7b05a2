import { type Found, type Syntax, withJoiner } from '../shared-text/index.js';

// These follow `Account::MENTION_RE` and `Tag::HASHTAG_RE`. Where releases differ, they find what any of them would.
const WORD = String.raw`\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}`;
const MENTION = String.raw`(?<![=/${WORD}])(?<mention>@\w+(?:[.-]+\w+)*(?:@[${WORD}]+(?:[.-]+[${WORD}]+)*)?)`;
const HASHTAG = String.raw`(?<![=/)\p{L}\p{Nd}])[#＃][${WORD}](?:[${WORD}·・\u200c]*[${WORD}])?`;
const NAMES = new RegExp(`${MENTION}|${HASHTAG}`, 'gu');
/** After a mention, this shows it to be the start of something else, such as `@types/node` or `@josé`. */
const GOES_ON = /^(?:[\p{sc=Latin}\p{M}]|\/\w)/u;

export const syntax: Syntax = {
  find: (text) =>
    [...text.matchAll(NAMES)].flatMap(({ 0: found, index, groups }): Found[] => {
      if (!groups?.mention)
        return /\p{L}|.[_·・\u200c]./u.test(found.slice(1)) ? [{ kind: 'hashtag', index, text: found }] : [];
      const end = index + found.length;
      return [{ kind: 'mention', index, text: found, isAccident: GOES_ON.test(text.slice(end, end + 2)) }];
    }),
  disarm: withJoiner,
};
