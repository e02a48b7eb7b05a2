// What the set-up commands load.
export { platformNamed } from '../../platforms/login/index.js';
export { PLATFORMS } from '../../platforms/registry.js';
export { redact } from '../../site/git/remote-url.js';
export { readSettingsFile } from '../settings/file.js';
export { readSettings } from '../settings/index.js';
export { checkDisk } from './disk-check.js';
export { changedSettings, saveSettings } from './save-settings.js';
export { checkRemoteOffline, diagnoseOffline, withLogins } from './without-server.js';
