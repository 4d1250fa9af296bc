import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** TypeScript's parser refuses decorators on functions and constants. Blanks keep the positions. */
const withoutDecorators = {
  preprocess: (source) => [
    source.replace(/^@(inline|lazy|external\(.*\))/gm, (decorator) => " ".repeat(decorator.length)),
  ],
  postprocess: (messages) => messages.flat(),
};

export default defineConfig(
  globalIgnores(["build", ".wireit", "**/.venv"]),
  js.configs.recommended,
  {
    files: ["**/*.js", "**/*.cjs"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strict],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // With noUncheckedIndexedAccess, `!` is how an index is said to be in range.
      "@typescript-eslint/no-non-null-assertion": "off",
    },
  },
  {
    files: ["**/assembly/**/*.ts"],
    processor: withoutDecorators,
    rules: {
      // Integer literals have 64 bits here.
      "no-loss-of-precision": "off",
      // `Object` is the base of all managed classes here, and `object` is no type.
      "@typescript-eslint/no-wrapper-object-types": "off",
      "@typescript-eslint/prefer-literal-enum-member": "off",
    },
  },
);
