import type { ToolCall } from './types.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The same text for the same data, whatever the order of its keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, part) =>
    isRecord(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}

export function parseArguments(raw: unknown): ToolCall['arguments'] {
  if (isRecord(raw)) return raw;
  const text = typeof raw === 'string' ? raw : JSON.stringify(raw ?? {});
  if (text.trim() === '') return {};
  try {
    const parsed: unknown = JSON.parse(text) ?? {};
    return isRecord(parsed) ? parsed : text;
  } catch {
    return text;
  }
}

/** Providers refuse a history whose arguments are malformed; the call's result quotes them. */
export function objectArguments(call: ToolCall): Record<string, unknown> {
  const parsed = parseArguments(call.arguments);
  return typeof parsed === 'string' ? {} : parsed;
}
