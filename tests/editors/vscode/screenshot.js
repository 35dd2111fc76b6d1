// Draws the README's picture.
import path from 'node:path';
import { REPOSITORY } from './machine.js';
import { Scene } from './scene.js';
import { comesToMatch } from './wait.js';

const text = `module Colour where

import Data.Bits (shiftL, shiftR, (.&.), (.|.))

-- | Packs three channels into one word.
pack :: Int -> Int -> Int -> Int
pack r g b = r \`shiftL\` 16 .|. g \`shiftL\` 8 .|. b

-- | The green channel, one step lighter.
lighter :: Int -> Int
lighter rgb = rgb \`shiftR\` 8 .&. 0xff + 1
`;

const code = new Scene();
try {
  await code.start({
    files: { 'Colour.hs': text },
    settings: { 'breadcrumbs.enabled': false, 'editor.hover.above': false, 'editor.lightbulb.enabled': 'off' },
    extensions: ['hosts'],
    // Wide enough that the hover hides nothing in the panel.
    viewport: { width: 1400, height: 560 },
  });
  await code.open('Colour.hs', 'Haskell');
  await code.run('workbench.action.closeSidebar');
  await code.goTo('8 |.&.');
  await code.showPanel();
  await code.theme('dark');
  await code.goTo('8 |.&.');
  await comesToMatch(async () => (await code.lines()).at(-2), /└/);
  await code.showHover();
  await code.page.locator('.part.editor').screenshot({ path: path.join(REPOSITORY, 'docs/images/hover.png'), animations: 'disabled' });
} finally {
  await code.stop();
}
