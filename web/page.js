// Loads the program and what the browser has kept for it, and starts the editor.

import start from "./orograph.js";
import { useProgram } from "./remote.js";
import { openStorage } from "./storage.js";
import { lookForWebGpu, showFailure } from "./tab.js";

const GZIP_MAGIC = 0x1f;
const bar = document.querySelector("progress");
const message = document.querySelector("#message");

// The file is compressed already, since a plain host would not do that. Some unpack it on the way.
async function downloadProgram() {
  const response = await fetch(new URL("orograph.wasm.gz", import.meta.url));
  if (!response.ok) {
    throw new Error(`${response.url}: ${response.status} ${response.statusText}`);
  }

  const reader = response.body.getReader();
  const first = (await reader.read()).value;
  let bytes = new ReadableStream({
    start: (stream) => stream.enqueue(first),
    async pull(stream) {
      const { done, value } = await reader.read();
      done ? stream.close() : stream.enqueue(value);
    },
  });
  if (first[0] === GZIP_MAGIC) {
    bytes = bytes.pipeThrough(new DecompressionStream("gzip"));
  }

  const counter = new TransformStream({
    transform(piece, stream) {
      bar.value += piece.length;
      stream.enqueue(piece);
    },
  });
  return new Response(bytes.pipeThrough(counter)).arrayBuffer();
}

async function load() {
  message.textContent = "Loading…";
  let problem = "Orograph could not be downloaded. Check the connection, and reload the page.";
  try {
    const [bytes] = await Promise.all([downloadProgram(), openStorage(), lookForWebGpu()]);
    message.textContent = "Starting…";

    problem = "This browser cannot run Orograph, which needs WebAssembly with SIMD. Try a newer one, or the desktop program.";
    const program = await WebAssembly.compile(bytes);
    useProgram(program);
    await start({ module_or_path: program });
  } catch (cause) {
    showFailure(problem, String(cause));
  }
}

// A panic has given its own message by now. Without one, the program stops only for want of memory.
function noteStop({ error, reason }) {
  if ((error ?? reason) instanceof WebAssembly.RuntimeError) {
    const advice = "Reload the page, and it will offer any unsaved work. The desktop program has room for more.";
    showFailure(`Orograph has run out of memory. ${advice}`, String(error ?? reason));
  }
}

addEventListener("error", noteStop);
addEventListener("unhandledrejection", noteStop);
load();
