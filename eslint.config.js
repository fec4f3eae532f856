import js from "@eslint/js";
import globals from "globals";

// The classic scripts of "Your data" and of the lesson share a global scope, which these rules cannot follow.
const MODULES = ["fairopt/web/static/{lab,shared}/**/*.js", "fairopt/web/static/serve.js", "eslint.config.js"];

export default [
  { ignores: [".venv", "build", "fairopt/rendering", "fairopt/web/static/{reading,rules,groups}.js"] },
  {
    files: MODULES,
    languageOptions: { globals: globals.browser },
    rules: { ...js.configs.recommended.rules, eqeqeq: "error", "prefer-const": "error", "no-shadow": "error" },
  },
];
