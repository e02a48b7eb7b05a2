import axe from 'axe-core';
import type { Page } from 'playwright-core';

const SCREENS = [
  { width: 390, height: 844 },
  { width: 1280, height: 800 },
];

/** What axe-core finds wrong with the page as it stands. Frames are left out, since no script runs in them. */
export async function violationsOn(page: Page): Promise<string[]> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ iframes: false })');
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}

/** Violations and sideways scrolling, on a phone and a desktop, light and dark. */
export async function flawsOn(page: Page) {
  const before = page.viewportSize();
  const flaws: string[] = [];
  for (const screen of SCREENS) {
    await page.setViewportSize(screen);
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      flaws.push(...(await violationsOn(page)).map((flaw) => `${screen.width} ${colorScheme} ${flaw}`));
    }
    const width = await page.evaluate<number>('document.documentElement.scrollWidth');
    if (width > screen.width) flaws.push(`${screen.width}: the page is ${width} wide`);
  }
  if (before) await page.setViewportSize(before);
  return flaws;
}
