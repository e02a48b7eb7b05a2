/** The loop gave up on the model. */
export class LoopError extends Error {
  override readonly name = 'LoopError';

  constructor(
    readonly code: 'max_iterations' | 'repeated_call' | 'truncated',
    message: string,
  ) {
    super(message);
  }
}

export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return new Error(typeof message === 'string' ? message : String(thrown), { cause: thrown });
}

export function requireCount(name: string, value: number, least = 0): void {
  if (value >= least && (Number.isInteger(value) || value === Number.POSITIVE_INFINITY)) return;
  throw new RangeError(`${name} must be a whole number, ${least} or more, but is ${value}.`);
}
