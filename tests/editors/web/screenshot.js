// Draws the README's picture of the playground, and views for a look at each width and theme.
import { join } from 'node:path';
import { REPOSITORY, Site } from './site.js';

const SIZES = { wide: { width: 1200, height: 660 }, narrow: { width: 390, height: 800 } };

const site = await Site.start();

async function draw(fragment, viewport, colorScheme, path) {
  const { page } = await site.visit(fragment, { viewport, colorScheme });
  await page.waitForSelector('.picture svg');
  await page.screenshot({ path: join(REPOSITORY, path), fullPage: true });
}

await draw('', SIZES.wide, 'light', 'docs/images/playground.png');
for (const [width, viewport] of Object.entries(SIZES)) {
  for (const [theme, example] of [['light', 'haskell'], ['dark', 'regrouping']]) {
    await draw(`example.${example}`, viewport, theme, `target/editors/screenshots/playground-${width}-${theme}.png`);
  }
}
await site.stop();
