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

// The layers of each language, lowest first, as docs/architecture.md draws them.
const BINDING_LAYERS = [
  ["types"],
  ["wasm"],
  ["reader"],
  ["sources"],
  ["values"],
  ["emit", "rows"],
  ["streams", "limits"],
  ["nodes"],
];
const ASSEMBLY_LAYERS = [
  ["text", "wasi"],
  ["number"],
  ["pool"],
  ["tree"],
  ["tokens"],
  ["emit"],
  ["builder", "command"],
];

/** Lets each folder import only from lower layers, and from none of the entry files above them. */
function layerRules(root, layers, entries) {
  return layers.flatMap((layer, level) =>
    layer.map((folder) => {
      const above = layers
        .slice(level)
        .flat()
        .filter((other) => other !== folder);
      const paths = [...above.map((other) => `${other}/`), ...entries.map((file) => `${file}$`)];
      const regex = `^(\\.\\./)+(${paths.join("|")})`;
      const message = `${root}/${folder} may import only from the layers below it.`;
      return {
        files: [`${root}/${folder}/**/*.ts`],
        rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
      };
    }),
  );
}

export default defineConfig(
  globalIgnores(["build", ".wireit", "**/.venv"]),
  js.configs.recommended,
  {
    files: ["**/*.js", "**/*.cjs", "**/*.mjs"],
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
  // The host tests check the types of these recipes, since their drivers are installed there.
  { files: ["examples/recipes/*.mts"], extends: [typescript.configs.recommended] },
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
  layerRules("bindings", BINDING_LAYERS, ["index.js", "top-level.js"]),
  layerRules("assembly", ASSEMBLY_LAYERS, ["index", "exports"]),
);
