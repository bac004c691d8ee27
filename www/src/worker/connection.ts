// The page's end of one worker.
//
// Invariant: every question is settled. A worker that crashes, vanishes or falls silent is ended,
// its questions are rejected, and the next question starts another.

import type { Checker, Question, Reply } from "./protocol";

/** No slice takes nearly so long, even on a slow machine. */
const SILENT_SECONDS = 30;

export class WorkerDied extends Error {
  constructor() {
    super("The checker stopped unexpectedly.");
  }
}

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

export class Connection {
  private worker: Worker | undefined;
  private readonly pending = new Map<number, Pending>();
  private asked = 0;
  private silence = 0;
  private watchdog: ReturnType<typeof setInterval> | undefined;

  /** `onDeath` is told whether the worker had ever been ready. */
  constructor(
    private readonly name: string,
    private readonly onDeath: (wasReady: boolean) => void,
  ) {}

  ask<M extends keyof Checker>(
    method: M,
    ...args: Parameters<Checker[M]>
  ): Promise<ReturnType<Checker[M]>> {
    return new Promise((resolve, reject) => {
      const question: Question = { id: this.asked++, method, args };
      this.worker ??= this.spawn();
      this.worker.postMessage(question);
      this.pending.set(question.id, { resolve, reject });
    });
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), {
      type: "module",
      /* @vite-ignore */
      name: this.name,
    });
    worker.onerror = (event) => {
      event.preventDefault();
      this.bury(worker);
    };
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(worker, data);
    return worker;
  }

  private receive(worker: Worker, reply: Reply): void {
    if (worker !== this.worker) return;
    this.silence = 0;
    if (reply.kind === "crash") this.bury(worker);
    else if (reply.kind === "ready") this.watch(worker, reply.lock);
    else {
      const pending = this.pending.get(reply.id);
      this.pending.delete(reply.id);
      if (reply.kind === "answer") pending?.resolve(reply.value);
      else pending?.reject(new Error(reply.message));
    }
  }

  private watch(worker: Worker, lock: string | undefined): void {
    // A worker that the browser ends sends no event, but its lock comes free.
    if (lock) void navigator.locks.request(lock, () => this.bury(worker));
    // Ticks are counted, not the clock, so that a laptop's sleep is not taken for silence.
    this.watchdog = setInterval(() => {
      this.silence = this.pending.size > 0 ? this.silence + 1 : 0;
      if (this.silence > SILENT_SECONDS) this.bury(worker);
    }, 1000);
  }

  private bury(worker: Worker): void {
    if (worker !== this.worker) return;
    const wasReady = this.watchdog !== undefined;
    clearInterval(this.watchdog);
    worker.terminate();
    this.worker = this.watchdog = undefined;
    for (const { reject } of this.pending.values()) reject(new WorkerDied());
    this.pending.clear();
    this.onDeath(wasReady);
  }
}
