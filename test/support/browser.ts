import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import type { App } from './app.js';

async function executablePath() {
  if (process.env.SYND_TEST_CHROMIUM) return process.env.SYND_TEST_CHROMIUM;
  const installed = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  return installed ?? (await import('@sparticuz/chromium')).default.executablePath();
}

/** The Chromium named by SYND_TEST_CHROMIUM, else the one on PATH, else the one from npm. */
export async function launchBrowser() {
  return chromium.launch({
    executablePath: await executablePath(),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
  });
}

const authenticators = new WeakMap<Page, Awaited<ReturnType<typeof attachAuthenticator>>>();

async function attachAuthenticator(page: Page) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send('WebAuthn.enable');
  const { authenticatorId } = await cdp.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return { cdp, authenticatorId };
}

/** The page's virtual authenticator, which is attached on first use. */
export async function authenticatorOf(page: Page) {
  const authenticator = authenticators.get(page) ?? (await attachAuthenticator(page));
  authenticators.set(page, authenticator);
  return authenticator;
}

/** A device of its own: fresh cookies and an empty authenticator. */
export async function newPage(browser: Browser, options: BrowserContextOptions = {}) {
  const page = await (await browser.newContext(options)).newPage();
  await authenticatorOf(page);
  return page;
}

/** Adds a passkey through an enrolment link, and ends signed in on the home page. */
export async function enrol(page: Page, app: App, name = 'Site Owner') {
  await authenticatorOf(page);
  await page.goto((await app.auth.enrollments.invite()).url);
  if (await page.getByLabel('Your name').count()) await page.getByLabel('Your name').fill(name);
  await page.getByRole('button', { name: 'Create a passkey' }).click();
  await page.waitForURL((url) => url.pathname === '/');
}

/** Presses the button of a page that asks for the passkey. */
export const usePasskey = (page: Page) => page.getByRole('button', { name: 'Use your passkey' }).click();
