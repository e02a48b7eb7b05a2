import { cacheByKey } from '../../../base/cache-by-key.js';

export interface Moment {
  /** With the site's offset, so that a parser finds the same day as a reader. */
  readonly iso: string;
  readonly label: string;
}

export interface Calendar {
  moment(time: string): Moment;
  /** Names a month such as `2026-03`, with and without its year. */
  month(month: string): { label: string; name: string };
}

export function createCalendar(language: string, timeZone: string): Calendar {
  const locale = [language === 'en' ? 'en-GB' : language, 'en-GB'];
  const day = new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' });
  const labelOf = cacheByKey((date) => day.format(new Date(date)));
  const zone = new Intl.DateTimeFormat('en', { timeZoneName: 'longOffset', timeZone });
  const months = { month: 'long', timeZone: 'UTC', calendar: 'gregory' } as const;
  const monthName = new Intl.DateTimeFormat(locale, months);
  const monthAndYear = new Intl.DateTimeFormat(locale, { ...months, year: 'numeric' });
  return {
    moment: cacheByKey((time) => {
      const date = new Date(time);
      const [offset, sign, hours, minutes] = /([+-])(\d\d):(\d\d)/.exec(
        timeZone === 'UTC' ? '' : zone.format(date),
      ) ?? ['+00:00', '+', 0, 0];
      const shift = (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
      const local = new Date(date.getTime() + shift).toISOString().slice(0, -'.000Z'.length);
      return Object.freeze({ iso: local + (shift ? offset : 'Z'), label: labelOf(local.replace(/T.*/, '')) });
    }),
    month(month) {
      const date = new Date(`${month}-15T00:00:00Z`);
      return { label: monthAndYear.format(date), name: monthName.format(date) };
    },
  };
}
