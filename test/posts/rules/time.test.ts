import { expect, it } from 'vitest';
import { describeTime, readFutureTime } from '../../../src/posts/rules/time.js';

// A Saturday, the evening before Berlin's clocks go forward.
const now = new Date('2027-03-27T19:00:00Z');
const read = (text: string, zone = 'Europe/Berlin') => readFutureTime(text, zone, now);

it.each([
  ['2027-04-01T09:00:00Z', '2027-04-01T09:00:00.000Z'],
  ['2027-04-01T09:00-04:00', '2027-04-01T13:00:00.000Z'],
  ['2027-04-01 09:00', '2027-04-01T07:00:00.000Z'],
  ['tomorrow 9am', '2027-03-28T07:00:00.000Z'],
  ['tomorrow at noon', '2027-03-28T10:00:00.000Z'],
  ['on monday at 17:30', '2027-03-29T15:30:00.000Z'],
  ['9pm', '2027-03-27T20:00:00.000Z'],
  ['in 12 hours', '2027-03-28T07:00:00.000Z'],
  ['1 April 9am UTC', '2027-04-01T09:00:00.000Z'],
])('reads %j', async (text, iso) => {
  expect(await read(text)).toBe(iso);
});

it("takes tomorrow from the owner's calendar", async () => {
  expect(await read('tomorrow 9am', 'Pacific/Auckland')).toBe('2027-03-28T20:00:00.000Z');
});

it.each([
  ['yesterday 9am', 'has passed'],
  ['2020-01-01T00:00Z', 'has passed'],
  ['tomorrow', 'no time of day'],
  ['2027-04-01', 'no time of day'],
  ['04/05/2027 9am', 'day or the month'],
  ['2027-02-30T09:00', 'not one that synd can read'],
  ['tomorow 9am', 'not one that synd can read'],
])('refuses %j', async (text, cause) => {
  await expect(read(text)).rejects.toThrow(cause);
});

it('echoes a time with its zone', () => {
  expect(describeTime('2027-03-28T07:00:00Z', 'Europe/Berlin')).toBe('Sun 28 Mar 2027, 09:00 (Europe/Berlin)');
});
