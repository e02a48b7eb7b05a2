/** An event that is yet to be stored. `data` and `metadata` must survive a trip through JSON. */
export interface NewEvent<Type extends string = string, Data = unknown> {
  readonly type: Type;
  readonly data: Data;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

/** An event as the store holds it. */
export type StoredEvent<E extends NewEvent = NewEvent> = E & {
  readonly id: string;
  readonly stream: string;
  /** Counts from 1 within the stream. The last event's sequence is the stream's version. */
  readonly sequence: number;
  readonly metadata: Readonly<Record<string, unknown>>;
  /** ISO 8601, UTC. */
  readonly occurredAt: string;
};

export interface EventConstructor<Type extends string, Data> {
  (data: Data, metadata?: Record<string, unknown>): NewEvent<Type, Data>;
  readonly type: Type;
  is(event: NewEvent): event is NewEvent<Type, Data>;
}

/**
 * Makes a typed constructor: `defineEvent('cart.opened')<{ owner: string }>()`.
 * It takes two calls because TypeScript cannot infer one type argument and be told another.
 */
export function defineEvent<const Type extends string>(type: Type): <Data>() => EventConstructor<Type, Data> {
  return <Data>() =>
    Object.assign((data: Data, metadata?: Record<string, unknown>) => ({ type, data, ...(metadata && { metadata }) }), {
      type,
      is: (event: NewEvent): event is NewEvent<Type, Data> => event.type === type,
    });
}
