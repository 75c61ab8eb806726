// The page round the editor.

// A 32-bit program can have 4 GiB, but loses some to gaps, and a zip is a second copy of its files.
const MOST_GIB = 2.5;

let tell = () => {};
let isGuarded = false;
let hasFailed = false;
let webGpuAdapter;

const element = (selector) => document.querySelector(selector);

export const canvas = () => element("canvas");
export const browserName = () => navigator.userAgent;
export const fragment = () => location.hash.slice(1);
export const refuse = (sentence) => tell("refused", sentence);
export const hasWebGpu = () => Boolean(webGpuAdapter);
export const isWebGpuSoftware = () => Boolean(webGpuAdapter?.info?.isFallbackAdapter);

export async function lookForWebGpu() {
  webGpuAdapter = await navigator.gpu?.requestAdapter().catch(() => null);
}

// Only some browsers say what the machine has.
export function freeMemoryBytes() {
  return Math.min((navigator.deviceMemory ?? Infinity) * 0.75, MOST_GIB) * 2 ** 30;
}

export function showEditor() {
  element("#cover").hidden = !hasFailed;
  canvas().focus();
}

// The first failure is the cause of any others.
export function showFailure(message, details) {
  if (!hasFailed) {
    hasFailed = true;
    element("#message").textContent = message;
    element("#details").textContent = details;
    element("progress").hidden = true;
    element("#cover").hidden = false;
  }
}

export function setTitle(title) {
  document.title = title;
}

export function setBusy(isBusy) {
  canvas().setAttribute("aria-busy", isBusy);
}

export function setGuarded(guarded) {
  isGuarded = guarded;
}

export function setFragment(text) {
  const address = new URL(location);
  address.hash = text;
  history.replaceState(null, "", address);
  return address.href;
}

export function claimKeys(keys) {
  const claim = (event) => {
    const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
    if (keys.includes(key) && !event.altKey) {
      event.preventDefault();
    }
  };
  addEventListener("keydown", claim, { capture: true });
}

// A page that is not served securely has only the old way.
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const fill = (event) => {
      event.preventDefault();
      event.stopPropagation();
      event.clipboardData.setData("text/plain", text);
    };
    addEventListener("copy", fill, { capture: true });
    const isCopied = document.execCommand("copy");
    removeEventListener("copy", fill, { capture: true });
    if (!isCopied) {
      refuse("The browser does not let this page copy.");
    }
  }
}

export async function requestPaste() {
  try {
    tell("pasted", await navigator.clipboard.readText());
  } catch {
    refuse("The browser does not let a menu paste. Use the keys.");
  }
}

export function listen(listener) {
  tell = listener;
  addEventListener("hashchange", () => tell("navigated", ""));
  addEventListener("pagehide", () => tell("leaving", ""));
  addEventListener("beforeunload", (event) => isGuarded && event.preventDefault());
  document.addEventListener("visibilitychange", () => document.hidden && tell("hidden", ""));
  canvas().addEventListener("webglcontextlost", () => tell("lost", ""));
}
