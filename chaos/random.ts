import { createHash } from 'node:crypto';

export interface Random {
  /** From 0 up to, and without, `limit`. */
  below(limit: number): number;
  shuffled<T>(items: readonly T[]): T[];
}

/** Each purpose has a stream of its own, so that timing in one leaves the others as they were. */
export function seeded(seed: number, purpose: string): Random {
  let draws = 0;
  const below = (limit: number): number =>
    createHash('sha256').update(`${seed}/${purpose}/${draws++}`).digest().readUInt32BE() % limit;
  return {
    below,
    shuffled: (items) =>
      items
        .map((item) => ({ item, rank: below(2 ** 32) }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
  };
}
