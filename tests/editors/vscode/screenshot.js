// Draws the README's picture.
import assert from 'node:assert/strict';
import path from 'node:path';
import { eventually, Workbench } from './workbench.js';

const text = `module Colour where

import Data.Bits (shiftL, shiftR, (.&.), (.|.))

-- | Packs three channels into one word.
pack :: Int -> Int -> Int -> Int
pack r g b = r \`shiftL\` 16 .|. g \`shiftL\` 8 .|. b

-- | The green channel, one step lighter.
lighter :: Int -> Int
lighter rgb = rgb \`shiftR\` 8 .&. 0xff + 1
`;
const line = 11;
const column = text.split('\n')[line - 1].indexOf('.&.') + 1;

const code = new Workbench();
try {
  await code.start({
    files: { 'Colour.hs': text },
    settings: { 'breadcrumbs.enabled': false, 'editor.hover.above': false, 'editor.lightbulb.enabled': 'off' },
    // Wide enough that the hover hides nothing in the panel.
    viewport: { width: 1500, height: 580 },
  });
  await code.open('Colour.hs');
  await code.command('View: Toggle Primary Side Bar Visibility');
  await code.goTo(line, column);
  await code.showPanel();
  await code.theme('dark');
  await code.goTo(line, column);
  await eventually(async () => assert.match((await code.lines())[line - 1], /└/));
  await code.showHover();
  const picture = path.join(import.meta.dirname, '../../../docs/images/hover.png');
  await code.page.locator('.part.editor').screenshot({ path: picture, animations: 'disabled' });
} finally {
  await code.stop();
}
