import type { Platform } from '../platform.js';
import { openAccount } from './account.js';
import { compose } from './compose.js';
import { INSTANCE_SETTING, loginFromSettings, type MastodonLogin, TOKEN_SETTING } from './login.js';
import { defaultRules, type MastodonRules } from './rules.js';

export const mastodon: Platform<MastodonLogin, MastodonRules> = {
  name: 'mastodon',
  label: 'Mastodon',
  settings: [INSTANCE_SETTING, TOKEN_SETTING],
  loginFromSettings,
  serverUrl: (login) => login.instance,
  defaultRules,
  compose,
  open: openAccount,
};
