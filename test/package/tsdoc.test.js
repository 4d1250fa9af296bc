// An editor shows a public name's TSDoc, so every such name has one, in both languages.

import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

const ASSEMBLY_LIBRARY = "node_modules/assemblyscript/std/assembly/index.d.ts";

/** TypeScript's parser refuses AssemblyScript's decorators on functions. */
function programOf(entry, libraries) {
  const options = { module: "preserve", target: "esnext", types: [] };
  const { options: converted } = ts.convertCompilerOptionsFromJson(options, ".");
  const host = ts.createCompilerHost(converted);
  host.readFile = (path) => readFileSync(path, "utf8").replace(/@(inline|lazy|unmanaged)\b/g, "");
  return ts.createProgram([entry, ...libraries], converted, host);
}

/** The declarations of an entry's exports, and of their members, inherited ones too. */
function publicDeclarations(entry, libraries) {
  const program = programOf(entry, libraries);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
  const symbols = checker.getExportsOfModule(module).flatMap((alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    if (symbol.flags & ts.SymbolFlags.Enum) return [symbol, ...symbol.exports.values()];
    const isType = symbol.flags & ts.SymbolFlags.Type;
    const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
    return [symbol, ...type.getProperties()];
  });
  const isShown = (node) =>
    !node.getSourceFile().fileName.includes("node_modules") &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) &&
    !(ts.isFunctionDeclaration(node) && checker.isImplementationOfOverload(node));
  return [...new Set(symbols.flatMap((symbol) => symbol.declarations ?? []))].filter(isShown);
}

test.each([
  ["bindings/index.ts", [], ["stringify", "maxWaitMs", "emitInto", "peak"]],
  ["assembly/index.ts", [ASSEMBLY_LIBRARY], ["pool", "samples", "PoolFull", "first"]],
])("every public name and member of %s has TSDoc", (entry, libraries, knownNames) => {
  const declarations = publicDeclarations(entry, libraries);
  const nameOf = (node) => node.name.getText();
  expect(declarations.map(nameOf)).toEqual(expect.arrayContaining(knownNames));
  const bare = declarations.filter((node) => !ts.getJSDocCommentsAndTags(node).length);
  expect(bare.map((node) => `${node.getSourceFile().fileName}: ${nameOf(node)}`)).toEqual([]);
});
