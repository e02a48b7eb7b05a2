import { randomUUID } from 'node:crypto';
import type * as WebAuthn from '@simplewebauthn/server';
import type { Pool } from 'pg';
import { Refusal } from '../base/errors.js';
import { inTransaction } from '../events/transaction.js';
import { createChallenges } from './challenges.js';
import type { Enrollments } from './enrollments.js';
import { checkedOwnerName, ownerName } from './names.js';

export interface EnrollmentRequest {
  /** From the enrolment link. */
  readonly code: string;
  /** The owner's name, which is used at the first enrolment only. */
  readonly name: string;
}

/** `enroll` and `verify` return the passkey's id. */
export interface Passkeys {
  enrollOptions(request: EnrollmentRequest): Promise<WebAuthn.PublicKeyCredentialCreationOptionsJSON>;
  enroll(request: EnrollmentRequest, response: WebAuthn.RegistrationResponseJSON, device: string): Promise<string>;
  loginOptions(): Promise<WebAuthn.PublicKeyCredentialRequestOptionsJSON>;
  verify(response: WebAuthn.AuthenticationResponseJSON): Promise<string>;
}

// The library is loaded on first use, because it is slow to load and most servers rarely need it.
const webAuthn = (): Promise<typeof WebAuthn> => import('@simplewebauthn/server');

export function createPasskeys(pool: Pool, enrollments: Enrollments, reviewUrl: string): Passkeys {
  const { origin, hostname } = new URL(reviewUrl);
  const challenges = createChallenges();
  const refused = (): Refusal =>
    new Refusal('unauthorized', `The passkey was not accepted. Try again at ${origin}, and unlock it when asked.`);

  /** The challenge is spent only after the signature holds, so strangers cannot grow the list of spent ones. */
  async function checked<T extends { verified: boolean }>(
    purpose: string,
    verify: (expected: {
      expectedOrigin: string;
      expectedRPID: string;
      requireUserVerification: true;
      expectedChallenge(given: string): boolean;
    }) => Promise<T>,
  ): Promise<T & { verified: true }> {
    let challenge = '';
    const result = await verify({
      expectedOrigin: origin,
      expectedRPID: hostname,
      requireUserVerification: true,
      expectedChallenge(given) {
        challenge = given;
        return true;
      },
    }).catch(() => undefined);
    if (!result?.verified || !challenges.spend(purpose, challenge)) throw refused();
    return result as T & { verified: true };
  }

  async function admit({ code, name }: EnrollmentRequest): Promise<string> {
    await enrollments.check(code);
    return (await ownerName(pool)) ?? checkedOwnerName(pool, name);
  }

  return {
    async enrollOptions(request) {
      const name = await admit(request);
      const known = await pool.query<{ id: string }>('SELECT credential_id AS id FROM synd.passkeys WHERE host = $1', [
        hostname,
      ]);
      return (await webAuthn()).generateRegistrationOptions({
        rpName: 'synd',
        rpID: hostname,
        userName: name,
        userDisplayName: name,
        challenge: challenges.issue('enroll'),
        excludeCredentials: known.rows,
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      });
    },

    async enroll(request, response, device) {
      const name = await admit(request);
      const { verifyRegistrationResponse } = await webAuthn();
      const result = await checked('enroll', (expected) => verifyRegistrationResponse({ ...expected, response }));
      const { credential } = result.registrationInfo;
      const id = randomUUID();
      await inTransaction(pool, async (transaction) => {
        await enrollments.spend(request.code, transaction);
        await transaction.query('INSERT INTO synd.owner (name) VALUES ($1) ON CONFLICT DO NOTHING', [name]);
        await transaction.query(
          'INSERT INTO synd.passkeys (id, credential_id, public_key, counter, host, device) VALUES ($1, $2, $3, $4, $5, $6)',
          [id, credential.id, Buffer.from(credential.publicKey), credential.counter, hostname, device],
        );
      });
      return id;
    },

    loginOptions: async () =>
      (await webAuthn()).generateAuthenticationOptions({
        rpID: hostname,
        challenge: challenges.issue('login'),
        userVerification: 'required',
      }),

    async verify(response) {
      const { rows } = await pool.query<{ id: string; public_key: Buffer; counter: string }>(
        'SELECT id, public_key, counter FROM synd.passkeys WHERE credential_id = $1',
        [response.id],
      );
      const [stored] = rows;
      if (!stored) {
        throw new Refusal(
          'unauthorized',
          'This passkey is unknown here or was revoked. Choose another, or add one with: synd auth enroll',
        );
      }
      const credential = {
        id: response.id,
        publicKey: new Uint8Array(stored.public_key),
        counter: Number(stored.counter),
      };
      const { verifyAuthenticationResponse } = await webAuthn();
      const result = await checked('login', (expected) =>
        verifyAuthenticationResponse({ ...expected, response, credential }),
      );
      await pool.query('UPDATE synd.passkeys SET counter = greatest(counter, $2), last_used_at = now() WHERE id = $1', [
        stored.id,
        result.authenticationInfo.newCounter,
      ]);
      return stored.id;
    },
  };
}
