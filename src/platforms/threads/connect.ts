import type { Connector } from '../login/connector.js';
import { SERVICE_SETTING, type ThreadsLogin, TOKEN_SETTING } from './login.js';
import { connectionOf, readProfile } from './token.js';

export const connect: Connector<ThreadsLogin> = {
  questions: [
    { flag: 'token', setting: TOKEN_SETTING, prompt: 'Long-lived access token', secret: true },
    { flag: 'service', setting: SERVICE_SETTING, prompt: "Address of the network's server", optional: true },
  ],
  async complete(answers, { settings }) {
    const service = answers[SERVICE_SETTING] || settings[SERVICE_SETTING];
    return { ...answers, ...(service && { [SERVICE_SETTING]: service }) };
  },
  async accountId(login, { vault }, signal) {
    return (await readProfile(await connectionOf(login, vault, signal))).id;
  },
};
