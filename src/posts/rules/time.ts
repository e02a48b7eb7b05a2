import { DateTime } from 'luxon';
import { Refusal } from '../../base/errors.js';

const EXAMPLES = 'Write it like 2027-03-01T09:00, "tomorrow 9am" or "in 2 hours".';

/** The instant that `text` names, as ISO 8601 in UTC. A time with no offset is read in `zone`. Nothing is guessed. */
export async function readFutureTime(text: string, zone: string, now: Date): Promise<string> {
  const refuse = (why: string): Refusal => new Refusal('invalid', `The time ${JSON.stringify(text)} ${why}`);
  const here = DateTime.fromJSDate(now, { zone });
  if (!here.isValid)
    throw new Refusal('invalid', `${JSON.stringify(zone)} is not a time zone. Use a name such as Europe/Berlin.`);
  if (/\b\d{1,2}[/.]\d{1,2}[/.]\d|\b\d{1,2}\/\d{1,2}\b/.test(text))
    throw refuse(`could have the day or the month first. ${EXAMPLES}`);

  const iso = text.trim().replace(/^(\d{4}-\d\d-\d\d) (?=\d)/, '$1T');
  const time = /^\d{4}-\d\d-\d\dT[\d:.,]+(Z|[+-][\d:]+)?$/i.test(iso)
    ? DateTime.fromISO(iso, { zone })
    : await readPhrase(text.trim(), here);
  if (time === 'no-hour') throw refuse(`has no time of day. ${EXAMPLES}`);
  if (!time?.isValid) throw refuse(`is not one that synd can read. ${EXAMPLES}`);
  if (time.toMillis() <= now.getTime())
    throw refuse(`has passed: it was ${describeTime(time.toISO() ?? '', zone)}. Choose a later one.`);
  return time.toJSDate().toISOString();
}

async function readPhrase(text: string, here: DateTime): Promise<DateTime | 'no-hour' | undefined> {
  const chrono = await import('chrono-node/en');
  const [found] = chrono.parse(text, { instant: here.toJSDate(), timezone: here.offset }, { forwardDate: true });
  if (
    !found ||
    found.end ||
    text
      .replace(found.text, '')
      .replace(/\b(at|on)\b/gi, '')
      .trim()
  )
    return undefined;
  const { start } = found;
  if (start.isCertain('timezoneOffset') || start.tags().has('result/relativeDateAndTime'))
    return DateTime.fromJSDate(start.date());
  if (!start.isCertain('hour') && !/\b(noon|midnight)\b/i.test(text)) return 'no-hour';
  // The time is built from its date and hour, because the zone's offset may change between now and then.
  const units = (['year', 'month', 'day', 'hour', 'minute', 'second'] as const).map((unit) => [unit, start.get(unit)]);
  return DateTime.fromObject(Object.fromEntries(units), { zone: here.zone });
}

export function describeTime(iso: string, zone: string): string {
  return DateTime.fromISO(iso, { zone, locale: 'en' }).toFormat("ccc d LLL yyyy, HH:mm '('z')'");
}
