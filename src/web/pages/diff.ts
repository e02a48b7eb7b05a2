import { diffLines, diffWordsWithSpace } from 'diff';
import { labelOf, PLATFORMS } from '../../platforms/registry.js';
import { type Choices, type Content, RESPONSE_LABELS } from '../../posts/content.js';
import { dueTime } from './time.js';

export interface FieldDiff {
  readonly label: string;
  readonly pieces: readonly Piece[];
}

interface Piece {
  readonly kind: 'same' | 'added' | 'removed';
  readonly text: string;
}

const CONTEXT_CHARACTERS = 90;
/** A diff holds up the whole server, so a rewrite of a long article gets a coarser one. */
const BUDGET = { timeout: 200 };

export function diffContent(before: Content, after: Content): FieldDiff[] {
  const [old, now] = [textsOf(before), textsOf(after)];
  return Object.entries(now)
    .filter(([label, text]) => text !== old[label])
    .map(([label, text]) => ({ label, pieces: diffText(old[label] ?? '', text) }));
}

function textsOf({
  title,
  abstract,
  body,
  tags,
  images,
  attachments,
  response,
  photoUrls = [],
  ...choices
}: Content): Record<string, string> {
  return {
    Response: response ? `${RESPONSE_LABELS[response.type]} ${response.url}` : '',
    Title: title,
    Abstract: abstract,
    Text: body,
    Tags: tags.join(', '),
    Images: images.map(({ hash, alt }) => `Image ${hash.slice(0, 6)}: ${alt || '(no alt text)'}`).join('\n'),
    'Images in the text': attachments.map(({ hash, path }) => `Image ${hash.slice(0, 6)}: ${path}`).join('\n'),
    'Linked photos': photoUrls.map(({ url, alt }) => `${url}: ${alt || '(no alt text)'}`).join('\n'),
    ...choiceTexts(choices),
  };
}

function choiceTexts({
  to,
  wording,
  thread,
  contentWarning,
  language,
  visibility,
  at,
}: Choices): Record<string, string> {
  return {
    Networks: to === 'all' ? 'All' : to.map(labelOf).join(', ') || 'None',
    ...Object.fromEntries(PLATFORMS.map(({ name, label }) => [`Wording for ${label}`, wording[name] ?? ''])),
    Thread: thread ? 'Yes' : 'No',
    'Content warning': contentWarning,
    Language: language,
    Visibility: visibility,
    Time: at ? dueTime(at) : 'On approval',
  };
}

function diffText(before: string, after: string): Piece[] {
  const changes = diffWordsWithSpace(before, after, BUDGET) ?? diffLines(before, after, BUDGET);
  if (!changes) {
    return [
      { kind: 'removed', text: before },
      { kind: 'added', text: after },
    ];
  }
  return changes.map(({ added, removed, value }, index): Piece => {
    if (added || removed) return { kind: added ? 'added' : 'removed', text: value };
    return { kind: 'same', text: fold(value, index > 0, index < changes.length - 1) };
  });
}

/** Keeps the unchanged words that stand next to a change. */
function fold(text: string, followsChange: boolean, precedesChange: boolean): string {
  if (text.length <= 3 * CONTEXT_CHARACTERS) return text;
  const start = followsChange ? text.slice(0, CONTEXT_CHARACTERS).replace(/\s\S*$|\p{Surrogate}$/u, '') : '';
  const end = precedesChange ? text.slice(-CONTEXT_CHARACTERS).replace(/^\S*\s|^\p{Surrogate}/u, '') : '';
  return `${start}${start && ' '}…${end && ' '}${end}`;
}
