import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { files: ["**/src/main/**"], languageOptions: { globals: { ...globals.browser, uPlot: "readonly" } } },
  // A browser test also holds functions that run in the page.
  { files: ["**/src/test/js/**"], languageOptions: { globals: { ...globals.node, document: "readonly" } } },
];
