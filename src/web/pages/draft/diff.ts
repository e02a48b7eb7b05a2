import { diffLines, diffWordsWithSpace } from 'diff';
import { inReaderProcess } from '../../../base/reader-process/index.js';
import { labelOf } from '../../../platforms/registry.js';
import type { Content } from '../../../posts/model/content.js';
import { changedFields } from '../../../posts/views/changes.js';

export interface FieldDiff {
  readonly label: string;
  readonly pieces: readonly Piece[];
}

interface Piece {
  readonly kind: 'same' | 'added' | 'removed';
  readonly text: string;
}

const CONTEXT_CHARACTERS = 90;
/** The time that a diff takes grows with the square of the changes, so a rewrite of a long article gets a coarser one. */
const BUDGET = { timeout: 200 };
const piecesOf = inReaderProcess('web/pages/draft/diff.js', diffText, { light: 2000 });

export function diffContent(before: Content, after: Content): Promise<FieldDiff[]> {
  return Promise.all(
    changedFields(before, after, labelOf).map(async (field) => ({
      label: field.label,
      pieces: await piecesOf(field.before, field.after),
    })),
  );
}

export function diffText(before: string, after: string): Piece[] {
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
