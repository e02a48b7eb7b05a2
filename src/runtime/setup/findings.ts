import { messageOf, StepError } from '../../base/errors.js';
import type { Finding } from '../../client/types.js';

export const ok = (name: string, detail: string): Finding => ({ name, status: 'ok', detail, nextStep: null });

export function warning(name: string, detail: string, nextStep: string | null): Finding {
  return { name, status: 'warning', detail, nextStep };
}

/** Errors other than a `StepError` carry their next step in their message. */
export function fault(name: string, cause: unknown, nextStep?: string): Finding {
  const ownStep = cause instanceof StepError ? cause.nextStep : undefined;
  return { name, status: 'fault', detail: messageOf(cause), nextStep: nextStep ?? ownStep ?? null };
}
