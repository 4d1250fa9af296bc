// docs/browsers.md explains this recipe.

export async function save(name, json, signal) {
  let handle;
  try {
    handle = await pickFile(name);
    await json.pipeTo(handle ? await handle.createWritable() : download(name), { signal });
  } catch (error) {
    await json.cancel(error).catch(() => {}); // closes the source, if no pipe has
    await handle?.remove(); // the picker has made an empty file
    throw error;
  }
}

/** Gives undefined where there is no picker, or it may not open, as in a cross-origin frame. */
async function pickFile(suggestedName) {
  try {
    return await window.showSaveFilePicker?.({ suggestedName });
  } catch (error) {
    if (error.name !== "SecurityError") throw error;
  }
}

/** Collects the output in blobs, and offers it as a download once it is whole. */
function download(name) {
  const parts = [];
  return new WritableStream({
    write: (chunk) => void parts.push(new Blob([chunk])),
    close() {
      const href = URL.createObjectURL(new Blob(parts));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
  });
}
