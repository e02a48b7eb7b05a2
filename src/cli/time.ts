import { Flags } from './oclif.js';

export const atFlag = Flags.custom<string>({
  description: 'when it goes out, such as 2027-03-01T09:00 or "tomorrow 9am"; "now" means no waiting',
  helpValue: 'TIME',
});

/** Undefined when the machine names no zone that the server could know. */
export function callerZone(): string | undefined {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return timeZone === 'Etc/Unknown' ? undefined : timeZone;
}

export function timeInWords(iso: string, ownerZone: string | null): string {
  const timeZone = ownerZone ?? callerZone() ?? 'UTC';
  const words = new Intl.DateTimeFormat('en-GB', { dateStyle: 'full', timeStyle: 'short', timeZone });
  return `${words.format(new Date(iso))} (${timeZone})`;
}
