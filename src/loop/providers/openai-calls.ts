import { parseArguments } from '../json.js';
import { newCallId } from '../turn.js';
import type { ToolCall } from '../types.js';

export interface CallPiece {
  index?: number;
  id?: string;
  function?: { name?: string; arguments?: unknown };
  extra_content?: unknown;
}

/** Joins pieces into calls. Compatible servers omit `index`, start it at 1, or give every call the same one. */
export function joinCalls(pieces: CallPiece[]): (ToolCall & { extra: unknown })[] {
  const calls: { index?: number; id?: string; name: string; text: string; extra: unknown }[] = [];
  for (const piece of pieces) {
    const [index, id] = [piece.index ?? undefined, piece.id || undefined];
    const name = piece.function?.name ?? '';
    const raw = piece.function?.arguments ?? '';
    const text = typeof raw === 'string' ? raw : JSON.stringify(raw);
    const candidates = calls.filter((call) => index === undefined || call.index === index);
    const open = candidates.findLast((call) => id && call.id === id) ?? candidates.at(-1);
    const isWhole = name && open?.text.trim() && typeof parseArguments(open.text) !== 'string';
    const followsWholeCall = isWhole && (text !== '' || (!id && index === undefined));
    if (!open || (name && id && open.id && id !== open.id) || followsWholeCall) {
      calls.push({ index, id, name, text, extra: piece.extra_content });
    } else {
      open.id ??= id;
      open.name ||= name;
      open.text += text;
      open.extra ??= piece.extra_content;
    }
  }
  return calls.map(({ id, name, text, extra }) => ({
    id: id ?? newCallId(),
    name,
    arguments: parseArguments(text),
    extra,
  }));
}
