export const describeCut = (over: number): string => `Cut: ${over} over`;

/** A message's length for a person. The count of one that was cut would read as if all of its text had fitted. */
export function describeLength({ count, limit, cut }: { count: number; limit: number; cut?: number }): string {
  return cut ? describeCut(cut) : `${count}/${limit}`;
}
