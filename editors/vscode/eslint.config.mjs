import js from "@eslint/js";
import ts from "typescript-eslint";

export default [
  { ignores: ["dist", "out", "*.mjs"] },
  js.configs.recommended,
  ...ts.configs.strictTypeChecked,
  { languageOptions: { parserOptions: { projectService: true } } },
];
