import { provisionProof } from '../client/home.js';
import { sameSecret } from './secrets.js';

const PROOF_LIFE_MS = 120_000;

/** Whether the caller can read the data folder. Coming from loopback would prove nothing behind a proxy. */
export function isProvisionProof(proof: string, secret: string, nowMs: number): boolean {
  const madeAt = Number(proof.split('.')[0]);
  return Math.abs(nowMs - madeAt) < PROOF_LIFE_MS && sameSecret(proof, provisionProof(secret, madeAt));
}
