import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export const newSecret = (): string => randomBytes(32).toString('base64url');

// A plain hash is enough: these secrets are 256 random bits, not passwords.
export const hashSecret = (secret: string): Buffer => createHash('sha256').update(secret).digest();

export const sameSecret = (a: string, b: string): boolean => timingSafeEqual(hashSecret(a), hashSecret(b));
