import { createHash } from 'node:crypto';

const DIGITS = '234567abcdefghijklmnopqrstuvwxyz';

/** A TID: microseconds, then a 10-bit clock id. The key's hash fills both the clock id and the part of a millisecond. */
export function recordKey(key: string, index: number): string {
  const hash = createHash('sha256').update(key).digest();
  const microseconds = BigInt(Number.parseInt(key, 10)) * 1000n + BigInt((hash.readUInt32BE(0) % 1000) + index);
  const tid = (microseconds << 10n) | BigInt(hash.readUInt16BE(4) % 1024);
  return Array.from(tid.toString(32).padStart(13, '0'), (digit) => DIGITS[Number.parseInt(digit, 32)]).join('');
}
