// What the set-up commands load.
export { platformNamed } from '../../platforms/logins.js';
export { PLATFORMS } from '../../platforms/registry.js';
export { redact } from '../../site/remote-url.js';
export { readSettings } from '../settings.js';
export { readSettingsFile } from '../settings-file.js';
export { checkDisk } from './disk-check.js';
export { checkRemoteOffline, diagnoseOffline, withLogins } from './offline.js';
export { changedSettings, saveSettings } from './save-settings.js';
