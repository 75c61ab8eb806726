// The page's handle on a worker.

import { download } from "./transfers.js";

let program;

export function useProgram(compiled) {
  program = compiled;
}

export class Remote {
  #worker;
  // A busy worker hears no messages, and a plain host allows no shared memory. But it can look at a
  // blob's address, so each request has one, which is revoked to cancel it.
  #ticket;

  constructor(name, onMessage, onFailure) {
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module", name });
    this.#worker.onmessage = ({ data }) => {
      if (data.failure) {
        onFailure(data.failure, data.cause);
      } else if (data.download) {
        download(data.download, [data.blob]);
      } else {
        onMessage(data.pieces);
      }
    };
    this.#worker.onerror = (event) => onFailure("start", event.message ?? "its script did not load");
    this.#worker.postMessage({ program });
  }

  ask(pieces) {
    this.cancel();
    this.#ticket = URL.createObjectURL(new Blob());
    const buffers = pieces.map((piece) => piece.buffer);
    this.#worker.postMessage({ pieces, ticket: this.#ticket }, buffers);
  }

  cancel() {
    URL.revokeObjectURL(this.#ticket);
  }

  stop() {
    this.cancel();
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
  }
}
