// What the program needs in a worker.

let serve;
let ticket;
let panic;
let canSeeTickets;

export function serviceName() {
  return globalThis.document ? undefined : self.name;
}

export function onRequest(listener) {
  serve = listener;
}

export function answer(request) {
  ticket = request.ticket;
  serve(request.pieces);
}

function exists(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return true;
  } catch {
    return false;
  }
}

// A host's policy may hide every blob. Stale work then runs to its end.
export function isCancelled() {
  canSeeTickets ??= exists(URL.createObjectURL(new Blob()));
  return canSeeTickets && !exists(ticket);
}

export function tell(pieces) {
  const buffers = pieces.map((piece) => piece.buffer);
  self.postMessage({ pieces }, buffers);
}

export function notePanic(text) {
  panic = text;
}

// When memory runs out, the program stops with no panic, or with one about a size.
export function reportFailure(cause) {
  const isBug = panic ? !panic.includes("capacity overflow") : !/unreachable|memory|allocation/i.test(cause);
  self.postMessage({ failure: isBug ? "bug" : "memory", cause: panic ?? String(cause) });
}
