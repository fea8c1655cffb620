import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** Playwright itself turns off background networking, component updates and the first run. */
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-sync', '--disable-background-networking'];

export const NO_CHROMIUM = 'There is no Chromium: put it on PATH, or name it in HOOKWHEEL_CHROMIUM.';

export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.HOOKWHEEL_CHROMIUM || onPath.find((path) => existsSync(path));
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  return chromium.launch({ executablePath, args: QUIET });
}
