// Keeps the tracing worker on the newest job, and replaces it when it fails or is busy with stale work.

/** @import { Job, Reply, Request } from "./types.js" */
import { spawn } from "./spawn.js";

/** Milliseconds that a stale trace may go on. Ending it costs a new worker and decoding the page again. */
const GRACE = 200;

const NOT_LOADED = "The tracer could not be started. Check the connection and reload the page, or try a newer browser.";

export class Tracer {
  #module = fetch(new URL("../pkg/inkcurve_bg.wasm", import.meta.url))
    .then(compile)
    .catch(console.error);
  /** @type {Worker | undefined} */
  #worker;
  /** The file that the worker holds. Its memory never shrinks, so each file gets a new worker. @type {File | undefined} */
  #held;
  /** @type {Request | undefined} */
  #running;
  /** @type {Request[]} */
  #waiting = [];
  /** @type {Job | undefined} */
  #newest;
  #hasOriginal = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #deadline;
  #listener;

  /** @param {(reply: Reply, request: Request) => void} listener Hears of every download, and of no stale trace. */
  constructor(listener) {
    this.#listener = listener;
  }

  /** Traces this job in place of any earlier one. @param {Job} job */
  trace(job) {
    this.#hasOriginal &&= this.#isNewestPage(job);
    this.#newest = job;
    this.#waiting = [...this.#waiting.filter((request) => request.format), { job }];
    if (this.#running && !this.#running.format) {
      this.#deadline ??= setTimeout(() => this.#finish(true), GRACE);
    }
    this.#advance();
  }

  /** Writes the newest job's drawing, even if the settings change before it is done. @param {string} format */
  write(format) {
    if (this.#newest) this.#waiting.push({ job: this.#newest, format });
    this.#advance();
  }

  /** @param {Job} job */
  #isNewestPage(job) {
    return job.file === this.#newest?.file && job.page === this.#newest.page;
  }

  async #advance() {
    const module = await this.#module;
    const request = this.#running ? undefined : this.#waiting.shift();
    if (!request) return;
    this.#running = request;
    if (!module) return this.#receive({ kind: "failure", message: NOT_LOADED, fatal: true });
    if (this.#held !== request.job.file) this.#stop();
    this.#held = request.job.file;
    this.#worker ??= this.#start(module);
    this.#worker.postMessage({ ...request, wantsOriginal: !request.format && !this.#hasOriginal });
  }

  /** @param {WebAssembly.Module} module */
  #start(module) {
    const worker = spawn("trace-worker.js");
    /** @param {Reply} reply */
    const receive = (reply) => worker === this.#worker && this.#receive(reply);
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = () => receive({ kind: "failure", message: NOT_LOADED, fatal: true });
    worker.postMessage(module);
    return worker;
  }

  #stop() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  /** @param {Reply} reply */
  #receive(reply) {
    const request = this.#running;
    if (!request) return;
    if (reply.kind === "opened" || reply.kind === "original") {
      // These hold whatever the settings are.
      if (!this.#isNewestPage(request.job)) return;
      this.#hasOriginal ||= reply.kind === "original";
      this.#listener(reply, request);
    } else {
      this.#finish(reply.kind === "failure" && reply.fatal);
      if (request.format || request.job === this.#newest) this.#listener(reply, request);
    }
  }

  /** @param {boolean} replaceWorker */
  #finish(replaceWorker) {
    clearTimeout(this.#deadline);
    this.#deadline = this.#running = undefined;
    if (replaceWorker) this.#stop();
    this.#advance();
  }
}

/** Compiling as it arrives needs a server that knows the module's type. @param {Response} response */
async function compile(response) {
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
