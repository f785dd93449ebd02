import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Batch } from './batch.js';

/** The build makes it of worker.ts. */
declare const PYLAUNCH_DEFLATE_WORKER: string;

// One thread reads and writes, and could not keep more busy. Each takes memory, too.
const MAX_THREADS = 6;

interface Thread {
  worker: Worker;
  waiting: { resolve: (batch: Batch) => void; reject: (error: Error) => void }[];
}

/** Threads that deflate, one for each core. They start as they are needed. */
export class DeflatePool {
  readonly size = Math.min(availableParallelism(), MAX_THREADS);
  readonly #threads: Thread[] = [];

  deflate(batch: Batch): Promise<Batch> {
    const [idlest] = this.#threads.toSorted((a, b) => a.waiting.length - b.waiting.length);
    const isFull = this.#threads.length === this.size;
    const thread = idlest && (isFull || !idlest.waiting.length) ? idlest : this.#start();
    thread.worker.postMessage(batch, [batch.input.buffer, batch.output.buffer]);
    return new Promise((resolve, reject) => thread.waiting.push({ resolve, reject }));
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }

  #start(): Thread {
    const resourceLimits = { maxYoungGenerationSizeMb: 2 };
    const worker = new Worker(PYLAUNCH_DEFLATE_WORKER, { eval: true, resourceLimits });
    const thread: Thread = { worker, waiting: [] };
    worker.on('message', (batch: Batch) => thread.waiting.shift()?.resolve(batch));
    worker.on('error', (error) => thread.waiting.splice(0).forEach(({ reject }) => reject(error)));
    this.#threads.push(thread);
    return thread;
  }
}
