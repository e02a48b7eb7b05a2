import type { Finding } from '../../client/types.js';
import type { Settings } from '../settings/index.js';
import { fault, ok, warning } from './findings.js';

const NAME = 'Settings';

/** Names settings and never quotes them, since some are passwords. */
export function checkSettings({ warnings, overridden }: Settings): Finding[] {
  const findings = warnings.map((text) => warning(NAME, text, 'Correct its name, or unset it.'));
  if (overridden.length > 0) {
    const detail = `Saved but not in use, because a flag or synd's environment has another value: ${overridden.join(', ')}.`;
    findings.push(warning(NAME, detail, 'To use the saved value, start synd without the other.'));
  }
  return findings.length > 0 ? findings : [ok(NAME, 'Every value is valid.')];
}

/** Compares a server's settings with those that a restart would give it. The other checks are to use `saved`. */
export function checkSavedSettings(running: Settings): { saved: Settings; findings: Finding[] } {
  try {
    const { settings: saved, changed } = running.readAgain();
    if (changed.length === 0) return { saved, findings: checkSettings(saved) };
    const restart = fault(
      NAME,
      `Changed since the server started, which still uses the old values: ${changed.join(', ')}.`,
      'Restart synd and its workers. The checks below are of the new values.',
    );
    return { saved, findings: [restart, ...checkSettings(saved).filter(({ status }) => status !== 'ok')] };
  } catch (error) {
    return { saved: running, findings: [fault(NAME, error, 'The server runs on, but would not start again.')] };
  }
}
