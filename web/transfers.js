// The user's files: in by a picker or a drop, and out as downloads.

import { refuse } from "./tab.js";

// The page and each worker hold a copy, and a heightmap takes several times its size once it is read.
const MOST_MIB = 256;
// A browser reads a download only once the user has said where it goes.
const DOWNLOAD_LASTS_MS = 10 * 60_000;

// `finding` is a promise of files, each with its path. None arrives unless all do.
async function read(finding) {
  try {
    const found = await finding;
    const mib = Math.ceil(found.reduce((sum, { file }) => sum + file.size, 0) / 2 ** 20);
    if (mib > MOST_MIB) {
      refuse(`That is ${mib} MiB, and a browser's tab takes ${MOST_MIB} MiB at once. The desktop program reads more.`);
      return [];
    }
    const arrival = async ({ path, file }) => ({ path, bytes: new Uint8Array(await file.arrayBuffer()) });
    return await Promise.all(found.map(arrival));
  } catch (cause) {
    refuse(`The browser could not read that: ${cause.message}`);
    return [];
  }
}

const alone = (file) => ({ path: file.name, file });

export function pick(then) {
  // Long after the user's last click or key, the picker would neither open nor answer.
  if (navigator.userActivation?.isActive === false) {
    return setTimeout(() => {
      refuse("The browser did not open its picker. Try again.");
      then([]);
    });
  }
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = input.oncancel = async () => then(await read([...input.files].map(alone)));
  try {
    input.showPicker();
  } catch {
    // Some browsers keep that from a page in a frame.
    input.click();
  }
}

async function filesIn(entry) {
  if (entry.isFile) {
    return [{ path: entry.fullPath.slice(1), file: await new Promise(entry.file.bind(entry)) }];
  }
  const found = [];
  const reader = entry.createReader();
  for (let batch; (batch = await new Promise(reader.readEntries.bind(reader))).length; ) {
    for (const inner of batch.filter(({ name }) => !name.startsWith("."))) {
      found.push(...(await filesIn(inner)));
    }
  }
  return found;
}

// eframe would hand over the files of one drop one by one, and tiles must come together.
export function onDrop(listener) {
  const take = async (event) => {
    event.preventDefault();
    event.stopPropagation();
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    const findings = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesIn(entry) : [alone(item.getAsFile())];
    });
    listener(await read(Promise.all(findings).then((lists) => lists.flat())));
  };
  addEventListener("drop", take, { capture: true });
}

export function download(name, pieces) {
  const blob = new Blob(pieces, { type: "application/octet-stream" });
  if (!globalThis.document) {
    return self.postMessage({ download: name, blob });
  }
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LASTS_MS);
}
