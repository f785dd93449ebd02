import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { JOBS } from './jobs.js';

/** The build makes it of worker.ts. */
declare const PYLAUNCH_DEFLATE_WORKER: string;

type Name = keyof typeof JOBS;
type Job<N extends Name> = Parameters<(typeof JOBS)[N]>[0];
type Result<N extends Name> = ReturnType<(typeof JOBS)[N]>;

interface Task {
  name: Name;
  job: Job<Name>;
  resolve: (result: never) => void;
  reject: (error: unknown) => void;
}

interface Thread {
  worker: Worker;
  tasks: Task[];
}

// So that a thread has its next job at hand while this one is busy writing.
const TASKS_PER_THREAD = 2;

/** A thread for each core. They start as they are needed. */
export class Pool {
  readonly size = availableParallelism();
  readonly #threads: Thread[] = [];
  readonly #waiting: Task[] = [];

  /** @param isWorthThreads For little work, starting a thread takes longer than doing it here. */
  constructor(private readonly isWorthThreads: boolean) {}

  run<N extends Name>(name: N, job: Job<N>): Promise<Result<N>> {
    const result = new Promise<Result<N>>((resolve, reject) => {
      if (this.isWorthThreads) this.#waiting.push({ name, job, resolve, reject });
      // Signal handlers get their turn first.
      else
        setImmediate()
          .then(() => resolve(JOBS[name](job as never) as Result<N>))
          .catch(reject);
    });
    this.#handOut();
    // A failure is thrown when its turn comes.
    result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    this.#waiting.length = 0;
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }

  #handOut(): void {
    for (let task; (task = this.#waiting[0]); this.#waiting.shift()) {
      const [idlest] = this.#threads.toSorted((a, b) => a.tasks.length - b.tasks.length);
      const isFull = this.#threads.length === this.size;
      const thread = idlest && (isFull || !idlest.tasks.length) ? idlest : this.#start();
      if (thread.tasks.length === TASKS_PER_THREAD) return;
      thread.tasks.push(task);
      const { name, job } = task;
      thread.worker.postMessage([name, job], 'output' in job ? [job.output.buffer] : []);
    }
  }

  #start(): Thread {
    const resourceLimits = { maxYoungGenerationSizeMb: 2 };
    const worker = new Worker(PYLAUNCH_DEFLATE_WORKER, { eval: true, resourceLimits });
    const thread: Thread = { worker, tasks: [] };
    worker.on('message', (result: unknown) => {
      thread.tasks.shift()?.resolve(result as never);
      this.#handOut();
    });
    worker.on('error', (error) => {
      const unfinished = [
        ...this.#threads.flatMap(({ tasks }) => tasks),
        ...this.#waiting.splice(0),
      ];
      unfinished.forEach(({ reject }) => reject(error));
    });
    this.#threads.push(thread);
    return thread;
  }
}
