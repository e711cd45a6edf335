import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

function findBrowser() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its executable.');
  return found;
}

const offline = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** A page with one of this package's Mermaid versions, in its default configuration. */
export async function openMermaid(packageName) {
  const browser = await chromium.launch({ executablePath: findBrowser(), args: offline });
  const page = await browser.newPage({ deviceScaleFactor: 2, offline: true, viewport: { width: 1100, height: 800 } });
  await page.setContent('<div id="picture" style="width: fit-content; padding: 16px"></div>');
  await page.addScriptTag({
    path: fileURLToPath(new URL(`node_modules/${packageName}/dist/mermaid.min.js`, import.meta.url)),
  });
  return {
    /** Gives every text in the picture. Throws if Mermaid cannot draw it. */
    draw: (text) =>
      page.evaluate(async (text) => {
        const picture = document.getElementById('picture');
        picture.innerHTML = (await globalThis.mermaid.render('diagram', text)).svg;
        const svg = picture.firstElementChild;
        svg.style.width = svg.style.maxWidth;
        return [...picture.querySelectorAll('foreignObject, text')].map((label) => label.textContent).filter(Boolean);
      }, text),
    save: (path) => page.locator('#picture').screenshot({ path }),
    close: () => browser.close(),
  };
}
