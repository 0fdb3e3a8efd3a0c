import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  {
    // Syntax that the oldest supported browsers cannot parse. tsconfig.json's `lib` does the same for built-in methods.
    files: ["assets/js/**"],
    languageOptions: { ecmaVersion: 2022 },
    rules: {
      "no-restricted-syntax": [
        "error",
        ...["Literal[raw=/\\(\\?<[=!]/]", "TemplateElement[value.raw=/\\(\\?<[=!]/]"].map((selector) => ({
          selector,
          message: "Safari has no lookbehind before 16.4.",
        })),
        { selector: "StaticBlock", message: "Safari has no static blocks before 16.4." },
      ],
    },
  },
  { files: ["assets/bridge.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
  { files: ["tests/js/**"], languageOptions: { globals: globals.node } },
];
