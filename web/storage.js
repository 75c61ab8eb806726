// What the browser keeps: files, for every tab of this site, and a note for this tab's next visit.

const STORE = "files";
const NOTE = "orograph note";
const LAST_VISIT = "orograph last visit";
const GRAPHICS = "orograph graphics";
const LOCK = "orograph visit ";
// Large files are only copies of the user's heightmaps, so past this much the oldest are dropped.
const MOST_BYTES = 384 << 20;
const SMALL_BYTES = 1 << 20;
const NEVER_DROPPED = /^\/home\/|\.oro$/i;

const visit = crypto.getRandomValues(new Uint32Array(1))[0];
let database;
let kept = [];
let openVisits = [];
let failed = false;
let lastChange;

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// It fails if the text is too long, or the site may keep nothing.
function remember(key, text) {
  try {
    sessionStorage.removeItem(key);
    sessionStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

function recall(key) {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

// A note holds for one visit. If that one crashes, its recovery copy is newer.
export function takeNote() {
  const note = recall(NOTE);
  remember(NOTE, "");
  return note;
}

// Each visit holds a lock until a moment after it ends. A page that is not served securely has no locks.
async function findOpenVisits() {
  navigator.locks?.request(LOCK + visit, () => new Promise(() => {}));
  const locks = (await navigator.locks?.query())?.held ?? [];
  const visits = locks.map(({ name }) => name.slice(LOCK.length));
  return visits.filter((other) => other !== recall(LAST_VISIT)).map(Number);
}

export async function openStorage() {
  addEventListener("pagehide", () => remember(LAST_VISIT, visit));
  addEventListener("pageshow", ({ persisted }) => persisted && takeNote());
  try {
    openVisits = await findOpenVisits();
    const opening = indexedDB.open("orograph");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
    database = await finished(opening);

    const files = await finished(database.transaction(STORE).objectStore(STORE).getAll());
    let bytes = 0;
    for (const file of files.sort((a, b) => b.modified - a.modified)) {
      const mayGo = file.bytes.length > SMALL_BYTES && !NEVER_DROPPED.test(file.path);
      bytes += mayGo ? file.bytes.length : 0;
      mayGo && bytes > MOST_BYTES ? forget(file.path) : kept.push(file);
    }
  } catch {
    failed = true;
  }
}

function change(how) {
  try {
    const transaction = database.transaction(STORE, "readwrite");
    transaction.addEventListener("abort", () => (failed = true));
    lastChange = new Promise((resolve) => (transaction.oncomplete = transaction.onabort = resolve));
    how(transaction.objectStore(STORE));
    transaction.commit();
  } catch {
    failed = true;
  }
}

// `bytes` looks into the program's memory, all of which would be stored with it.
export function keep(path, bytes, modified) {
  change((store) => store.put({ path, bytes: bytes.slice(), modified, writer: visit }));
}

export function forget(path) {
  change((store) => store.delete(path));
}

// Once all that has been given to the browser is stored.
export async function reload() {
  await lastChange;
  location.reload();
}

export const leaveNote = (text) => remember(NOTE, text);
export const rememberGraphics = (text) => remember(GRAPHICS, text);
export const recallGraphics = () => recall(GRAPHICS);
export const takeKept = () => kept.splice(0);
export const hasFailed = () => failed;
export const visitNumber = () => visit;
export const isOpen = (other) => other === visit || openVisits.includes(other);
