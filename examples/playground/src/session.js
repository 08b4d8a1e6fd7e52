// Downloads the toplevel, and keeps a worker running it.

/** @typedef {import("./worker.js").Reply} Reply */

/**
 * Gives a URL from which any number of workers can start without the network.
 * @param {string} url
 * @param {(received: number, total: number) => void} onProgress `total` is 0 if it is unknown
 */
export async function download(url, onProgress) {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(`${url} gave status ${response.status}`);
  // The length of a compressed response says nothing about the bytes that we count.
  const total = response.headers.has("content-encoding") ? 0 : Number(response.headers.get("content-length"));
  const reader = response.body.getReader();
  const chunks = [];
  for (let received = 0, part; !(part = await reader.read()).done; ) {
    chunks.push(part.value);
    onProgress((received += part.value.length), total);
  }
  return URL.createObjectURL(new Blob(chunks, { type: "text/javascript" }));
}

export class Session {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {string[]} what has been evaluated to its end, which a new worker evaluates again */
  #finished = [];
  #running = "";
  #url;
  #onReply;

  /**
   * @param {string} url
   * @param {(reply: Reply) => void} onReply
   */
  constructor(url, onReply) {
    this.#url = url;
    this.#onReply = onReply;
    this.restart();
  }

  /** Ending the worker is the only way to interrupt it. */
  restart() {
    this.#worker?.terminate();
    const worker = (this.#worker = new Worker("worker.js"));
    worker.addEventListener("message", ({ data }) => {
      if (worker !== this.#worker) return;
      if (data.type === "done") this.#finished.push(this.#running);
      this.#onReply(data);
    });
    worker.addEventListener("error", (event) => this.#onReply({ type: "ended", reason: event.message ?? "worker.js did not load" }));
    worker.postMessage({ type: "load", url: this.#url });
    for (const source of this.#finished) worker.postMessage({ type: "run", source, quiet: true });
  }

  /** @param {string} source */
  run(source) {
    this.#running = source;
    this.#worker?.postMessage({ type: "run", source });
  }

  askForJavaScript() {
    this.#worker?.postMessage({ type: "javascript" });
  }
}
