import { chromium } from 'playwright-core';
import { findProgram } from './needs.js';

export const CHROMIUM = findProgram('chromium') ?? findProgram('chromium-browser');

/** Headless, with no GPU, and making no connections of its own. */
export function launchChromium() {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
}
