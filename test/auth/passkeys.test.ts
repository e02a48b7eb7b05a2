import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { authenticatorOf, enrol, launchBrowser, newPage, usePasskey } from '../support/browser.js';

let app: App;
let browser;
let page;
beforeAll(async () => {
  [app, browser] = await Promise.all([startApp({ worker: false }), launchBrowser()]);
});
beforeEach(async () => {
  await app.pool.query('TRUNCATE synd.owner, synd.passkeys, synd.enrollments CASCADE');
  page = await newPage(browser);
});
afterEach(() => page.context().close());
afterAll(() => Promise.all([browser.close(), app.stop()]));

const problem = () => page.getByRole('alert').innerText();
const signOut = async () => {
  await page.getByRole('button', { name: 'Sign out', exact: true }).click();
  await page.waitForURL('**/login');
};

it('enrols the owner, signs out, and comes back to the page that was asked for', async () => {
  const violations = [];
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && violations.push(message.text()));
  await enrol(page, app, '<b>Zoë</b>');
  expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: 'Lax', secure: false }]);
  await signOut();
  expect((await app.auth.account.read()).sessions).toEqual([]);
  await page.goto(`${app.url}/account?x=1`);
  await usePasskey(page);
  await page.waitForURL(`${app.url}/account?x=1`);
  expect(await page.locator('main').innerText()).toContain('Signed in as <b>Zoë</b>');
  expect(violations).toEqual([]);
});
