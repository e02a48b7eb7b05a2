import type { PlatformServices } from '../services.js';
import { BlueskyFault } from './fault.js';
import type { BlueskyLogin } from './login.js';
import { type Call, request } from './request.js';
import { type Session, sharedSession } from './session.js';

/** Requests in the name of one account. */
export class Client {
  readonly #login: BlueskyLogin;
  readonly #services: PlatformServices;

  constructor(login: BlueskyLogin, services: PlatformServices) {
    this.#login = login;
    this.#services = services;
  }

  session(signal: AbortSignal): Promise<Session> {
    return sharedSession(this.#login, this.#services, signal);
  }

  /** Runs `work` once more, with a renewed session, if the server turns the token down. */
  async withSession<T>(signal: AbortSignal, work: (session: Session) => Promise<T>): Promise<T> {
    const session = await this.session(signal);
    try {
      return await work(session);
    } catch (error) {
      if (!(error instanceof BlueskyFault && error.badLogin)) throw error;
      return work(await sharedSession(this.#login, this.#services, signal, session));
    }
  }

  call<T>(signal: AbortSignal, call: Call<T>, timeoutMs?: number): Promise<T> {
    return this.withSession(signal, ({ server, accessJwt: token }) =>
      request({ server, token, timeoutMs }, signal, call),
    );
  }
}
