import { chromium } from 'playwright-core';
import { PROGRAMS } from './programs';

/** Chromium with one page. `faults` gathers its errors, and its requests to anywhere but a loopback server. */
export async function openBrowser(args = ['--disable-gpu']) {
  const browser = await chromium.launch({
    executablePath: PROGRAMS.chromium,
    args: [...args, '--disable-quic'],
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const faults = [];
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content Security/i.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => {
    if (!/^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
  });
  return { page, faults, close: () => browser.close() };
}

/** Resolves once nothing on a page is loading. */
export async function settled(page) {
  await page.getByRole('main').locator('h1, .fault').first().waitFor();
  await page.waitForFunction(() => !document.querySelector('.loading, .thumbnail:empty'));
}
