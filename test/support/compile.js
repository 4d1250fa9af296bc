import asc from "assemblyscript/asc";

/** Compiles an AssemblyScript program, and returns its bytes and text. */
export async function compile(entry, ...flags) {
  const files = {};
  const { error, stderr } = await asc.main([entry, "-o", "wasm", "-t", "text", ...flags], {
    writeFile: (name, contents) => void (files[name] = contents),
  });
  if (error || `${stderr}`.includes("WARNING")) throw new Error(`${stderr}`);
  return files;
}
