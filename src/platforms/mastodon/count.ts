import tlds from 'tlds' with { type: 'json' };
import { countGraphemes } from '../shared-text/graphemes.js';
import type { MastodonRules } from './rules.js';

const KNOWN_TLDS = new Set(tlds);

const LABEL = '[a-zA-Z\\d](?:[a-zA-Z\\d-]{0,61}[a-zA-Z\\d])?';
const PATH_CHARACTER = '[^\\p{White_Space}<>()?]';
const BRACKETED = `\\((?:${PATH_CHARACTER}|\\(${PATH_CHARACTER}+\\))+\\)`;
const PATH = `/(?:${PATH_CHARACTER}|${BRACKETED})*(?<![!*"'「」;:=,.$%\\[\\]~&|@])`;
const NOT_ASCII = '\\u00a0-\\ud7ff\\ue000-\\ufdcf\\ufdf0-\\uffef\\u{10000}-\\u{1fffd}';
const QUERY = `\\?[\\w!?*'();:&=+$/%#\\[\\].,~|@^${NOT_ASCII}-]*[\\w&=#/${NOT_ASCII}-]`;
const LINK = new RegExp(
  '(?<![a-zA-Z\\d@＠$#＃\\ufeff\\ufffe\\uffff\\u202a-\\u202e])' +
    `https?://(?:${LABEL}\\.)+([a-zA-Z]+)(?![a-zA-Z\\d@+-])(?::\\d+)?(?:${PATH})?(?:${QUERY})?`,
  'gu',
);
const MAX_LINK_LENGTH = 4096;
/** The least that a server could take for a link, where `LINK` is not sure of one. */
const POSSIBLE_LINK =
  /(?:https?|dat|dweb|ipfs|ipns|ssb|gopher|gemini):\/\/(?=([^\s/]{1,20}?\.\p{L}{2})([^\s/]{0,253}))/giu;

const WORD = '[\\p{L}\\p{M}\\p{N}_]';
const REMOTE_MENTION = new RegExp(
  `(?<![=/@]|${WORD})(@\\w+(?:[.-]+\\w+)*)@(${WORD}+(?:[.-]+${WORD}+)*)(?=(@|＠|://)?)`,
  'gu',
);

/** The length of a status as the server counts it. In doubt it counts high, so that the server never refuses. */
export function countStatus(text: string, rules: MastodonRules): number {
  if (rules.dialect === 'gotosocial') return [...text].length;
  if (rules.dialect === 'akkoma') return countGraphemes(text);
  const withoutLinks = text.replace(LINK, (link, tld: string) =>
    KNOWN_TLDS.has(tld.toLowerCase()) && link.length <= MAX_LINK_LENGTH ? 'x'.repeat(rules.urlLength) : link,
  );
  let doubt = 0;
  for (const [scheme, start = '', rest = ''] of withoutLinks.matchAll(POSSIBLE_LINK)) {
    if (couldBeHost(start + rest)) doubt += Math.max(0, rules.urlLength - countGraphemes(scheme + start));
  }
  const withoutHosts = withoutLinks.replace(REMOTE_MENTION, (mention, user: string, host: string, spoilt?: string) =>
    spoilt || host.length > 253 ? mention : user,
  );
  return countGraphemes(withoutHosts) + doubt;
}

/** A warning shares the status's limit, and its links and mentions count in full. */
export function countWarning(warning: string, rules: MastodonRules): number {
  return rules.dialect === 'gotosocial' ? [...warning].length : countGraphemes(warning);
}

function couldBeHost(text: string): boolean {
  const [, ...labels] = text.toLowerCase().split(/[.:]/);
  return labels.some((label) => /[^a-z\d]/.test(label) || KNOWN_TLDS.has(label));
}
