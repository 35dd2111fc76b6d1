import js from '@eslint/js';
import globals from 'globals';

// Some functions of the tests run in the page.
export default [js.configs.recommended, { languageOptions: { globals: { ...globals.node, ...globals.browser } } }];
