import js from "@eslint/js";
import globals from "globals";

const MODULES = ["fairopt/web/static/**/*.js", "eslint.config.js"];

export default [
  { ignores: [".venv", "build", "fairopt/rendering"] },
  {
    files: MODULES,
    languageOptions: { globals: globals.browser },
    rules: { ...js.configs.recommended.rules, eqeqeq: "error", "prefer-const": "error", "no-shadow": "error" },
  },
];
