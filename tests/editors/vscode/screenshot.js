// Draws the README's picture.
import assert from 'node:assert/strict';
import path from 'node:path';
import { eventually, Workbench } from './workbench.js';

const text = 'a + b * x ^ 2\n';
const fixities = 'infixl 6 _+_ _-_\ninfixl 7 _*_\ninfixr 8 _^_\n\n';

const code = new Workbench();
try {
  await code.start({
    files: { 'notation.mixfix': fixities + text },
    settings: { 'breadcrumbs.enabled': false, 'editor.hover.above': false, 'editor.lightbulb.enabled': 'off' },
    // Wide enough that the hover hides nothing in the panel.
    viewport: { width: 1400, height: 500 },
  });
  await code.open('notation.mixfix');
  await code.command('View: Toggle Primary Side Bar Visibility');
  await code.goTo(5, text.indexOf('*') + 1);
  await code.showPanel();
  await code.theme('dark');
  await code.goTo(5, text.indexOf('*') + 1);
  await eventually(async () => assert.match((await code.lines())[4], /\(x \^ 2\)/));
  await code.showHover();
  const picture = path.join(import.meta.dirname, '../../../docs/images/hover.png');
  await code.page.locator('.part.editor').screenshot({ path: picture, animations: 'disabled' });
} finally {
  await code.stop();
}
