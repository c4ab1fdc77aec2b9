// Run from the repository's root, so that it reaches the page's script.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    // Chinese text has full-width spaces.
    rules: { "no-irregular-whitespace": ["error", { skipTemplates: true }] },
  },
];
