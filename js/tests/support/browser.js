import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { after } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { background, PATIENCE_MS, scratch } from './chain.js';

export const CONSOLE = join(import.meta.dirname, '../../dist/server/main.js');

/** Runs `cdedit-console` on a free port. */
export async function serveConsole(node, command = CONSOLE) {
  const child = background(command, ['--url', node, '--port', '0'], { stdio: ['ignore', 'pipe', 'pipe'] });
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (piece) => (printed += piece));
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), once(child, 'exit')]);
  const [url] = String(line).match(/http:\S+/) ?? assert.fail(printed);
  return { url, printed: () => printed, stop: () => child.kill() };
}

/** Chromium with its profile in `folder`, so that a test can search what it wrote to disk. */
export async function launch(folder) {
  const context = await chromium.launchPersistentContext(folder, {
    executablePath: process.env.CHROMIUM,
    viewport: { width: 1360, height: 860 },
    deviceScaleFactor: process.env.CDEDIT_SCREENSHOTS ? 1.5 : 1,
    reducedMotion: 'reduce',
  });
  context.setDefaultTimeout(PATIENCE_MS / 2);
  return context;
}

/** A chain's console and a browser. They and the chain stop when the tests end. */
export async function openConsole(chain, profile = scratch()) {
  const [served, browser] = await Promise.all([serveConsole(chain.url), launch(profile)]);
  after(() => Promise.all([served.stop(), browser.close(), chain.stop()]));
  return { served, browser };
}

/** The console in a tab, as its user drives it. */
export class Tab {
  /** Script errors, policy violations, native dialogs and requests that leave the console's own server. */
  mishaps = [];

  constructor(page, url) {
    Object.assign(this, { page, url, dialog: page.getByRole('dialog'), main: page.getByRole('main') });
    page.on('pageerror', (error) => this.mishaps.push(error.message));
    page.on(
      'console',
      (message) => /Content Security Policy/i.test(message.text()) && this.mishaps.push(message.text()),
    );
    page.on('dialog', (dialog) => this.mishaps.push(`a ${dialog.type()} opened`) && dialog.accept());
    page.on('request', (request) => request.url().startsWith(url) || this.mishaps.push(request.url()));
  }

  async go(path = '') {
    await this.page.goto(`${this.url}#/${path}`);
  }

  async actAs(name) {
    const picker = this.page.getByLabel('Account', { exact: true });
    await picker.selectOption(await picker.locator('option', { hasText: name }).getAttribute('value'));
  }

  press(name, within = this.page) {
    return within.getByRole('button', { name, exact: true }).click();
  }

  see(text, within = this.page) {
    return within.getByText(text).first().waitFor();
  }

  /** Starts the open dialog's task, and waits for its report of success. */
  async finish(verb, report) {
    await this.press(verb, this.dialog);
    const [success, failure] = [this.page.locator('.toasts').getByText(report), this.dialog.getByRole('alert')];
    await success.or(failure).first().waitFor();
    assert.deepEqual(await failure.allTextContents(), []);
    await this.page.locator('.toasts button').evaluateAll((buttons) => buttons.forEach((button) => button.click()));
  }

  canPress(name, within = this.dialog) {
    return within.getByRole('button', { name, exact: true }).isEnabled();
  }

  /** Whether the browser would ask before it leaves the page. */
  isGuarded() {
    return this.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
  }

  /** All text in the document, shown or not, and in its fields. */
  everything() {
    return this.page.evaluate(() => {
      const fields = [...document.querySelectorAll('input, textarea')].map((field) => field.value);
      return [document.documentElement.outerHTML, document.documentElement.textContent, ...fields].join('\n');
    });
  }

  /** The names of all that the page has in the browser's storage, and then its cookies. */
  stored() {
    return this.page.evaluate(async () => [
      ...Object.keys(localStorage),
      ...Object.keys(sessionStorage),
      ...(await indexedDB.databases()),
      ...(await caches.keys()),
      document.cookie,
    ]);
  }

  /** The names of the files in the site's outbox. */
  outbox() {
    return this.page.evaluate(async () => {
      const root = await (await navigator.storage.getDirectory()).getDirectoryHandle('cdedit');
      return Array.fromAsync((await root.getDirectoryHandle('outbox')).keys());
    });
  }

  /** The page as a PDF on A4. */
  print(name) {
    const folder = process.env.CDEDIT_SCREENSHOTS;
    return this.page.pdf({ format: 'A4', path: folder && join(folder, `${name}.pdf`) });
  }

  /** Checks the view's accessibility in both themes, and that it fits a narrow window. */
  async inspect(name) {
    const { page } = this;
    await page.waitForFunction(() => !document.querySelector('.skeleton, .seal .spinner'));
    if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
    for (const [look, colorScheme, width] of [
      ['narrow', 'light', 380],
      ['dark', 'dark', 1360],
      ['light', 'light', 1360],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 860 });
      if (process.env.CDEDIT_SCREENSHOTS)
        await page.screenshot({ path: join(process.env.CDEDIT_SCREENSHOTS, `${name}-${look}.png`) });
      if (look === 'narrow') {
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, `${name} overflows`);
        continue;
      }
      const runOnly = look === 'dark' ? ['color-contrast'] : ['wcag2a', 'wcag2aa', 'wcag21aa'];
      const { violations } = await page.evaluate((options) => window.axe.run(options), {
        runOnly,
        preload: false,
        resultTypes: ['violations'],
      });
      assert.deepEqual(
        violations.flatMap(({ id, nodes }) => nodes.map((node) => `${name}, ${look}: ${id} in ${node.html}`)),
        [],
      );
    }
  }
}
