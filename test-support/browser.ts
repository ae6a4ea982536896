import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';

/** The headless shell, where there is one, takes half the time. */
const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];
/** With these, Chromium contacts nothing but the pages that a test opens. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const folders = (process.env.PATH ?? '').split(delimiter);
const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);

/** A headless Chromium with a new, empty profile. */
export async function launchBrowser(): Promise<Browser> {
  if (!executablePath) throw new Error(`There is no Chromium on PATH (looked for ${NAMES.join(', ')}).`);
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  return browser.on('context', (context) => context.setDefaultTimeout(120_000));
}

/** A suite with a browser of its own. Without Chromium it says that it is skipped, and under `CI=true` it fails. */
export function describeBrowser(title: string, suite: (browser: () => Browser) => void): void {
  describe(`browser: ${title}`, () => {
    if (!executablePath && process.env.CI !== 'true') {
      it('needs Chromium', function () {
        console.log(`\n  Skipped "${title}": no Chromium on PATH.`);
        this.skip();
      });
      return;
    }
    let browser: Browser;
    before(async () => (browser = await launchBrowser()));
    after(() => browser?.close());
    suite(() => browser);
  });
}
