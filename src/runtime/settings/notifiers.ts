import { SettingError } from '../../base/errors.js';
import type { NtfySettings } from '../../review/ntfy.js';
import type { SignalSettings } from '../../review/signal/api.js';
import type { SettingValues } from './values.js';

const NUMBER = /^\+[1-9]\d{5,14}$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const A_NUMBER = 'a phone number with its country code, such as +12025550123';

export function signalSettings(values: SettingValues): SignalSettings | undefined {
  const url = values.url('SYND_SIGNAL_URL', 'http://localhost:8080');
  const recipient = values.text('SYND_SIGNAL_RECIPIENT');
  const sender = values.text('SYND_SIGNAL_SENDER') ?? recipient;
  const approve = values.switch('SYND_SIGNAL_APPROVE') ?? false;
  if (!url && !sender && !approve) return undefined;
  if (!url || !recipient || !sender)
    throw new SettingError(
      'Signal needs both SYND_SIGNAL_URL and SYND_SIGNAL_RECIPIENT. Set them, or no SYND_SIGNAL_ setting.',
    );
  if (!NUMBER.test(sender))
    throw values.wrong(values.text('SYND_SIGNAL_SENDER') ? 'SYND_SIGNAL_SENDER' : 'SYND_SIGNAL_RECIPIENT', A_NUMBER);
  if (/^[+\d\s()-]+$/.test(recipient) && !NUMBER.test(recipient) && !UUID.test(recipient))
    throw values.wrong('SYND_SIGNAL_RECIPIENT', A_NUMBER);
  if (approve && !NUMBER.test(recipient) && !UUID.test(recipient))
    throw values.wrong('SYND_SIGNAL_RECIPIENT', "one person's phone number or UUID while SYND_SIGNAL_APPROVE is on");
  return { url, recipient, sender, approve };
}

export function ntfySettings(values: SettingValues): NtfySettings | undefined {
  const address = values.text('SYND_NTFY_URL');
  const token = values.text('SYND_NTFY_TOKEN');
  if (!address && !token) return undefined;
  if (token && !/^[!-~]+$/.test(token))
    throw values.wrong('SYND_NTFY_TOKEN', 'an access token, which starts with tk_', { secret: true });
  const [, server, topic] = /^(https?:\/\/[^\s@?#]+)\/([\w-]{1,64})\/?$/.exec(address ?? '') ?? [];
  if (server && topic && URL.canParse(server)) return { server, topic, token };
  // The value is treated as a secret, since anyone who knows the name of an open topic can read it.
  throw values.wrong('SYND_NTFY_URL', 'the address of a topic, such as https://ntfy.sh/my-topic', { secret: true });
}
