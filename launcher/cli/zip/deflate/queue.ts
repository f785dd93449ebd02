import { setImmediate } from 'node:timers/promises';
import { BATCH_BLOCKS, BATCH_BYTES, newBatch, type Batch, type Block } from './batch.js';
import { DeflatePool } from './pool.js';

/** The bytes are valid only during the call. */
export type Receiver = (plain: Uint8Array, deflated?: Uint8Array) => void;

// So that a thread has work while a slower batch holds up the writing.
const BATCHES_PER_THREAD = 4;

/** Deflates blocks on every core, in bounded memory, and hands them back in their order. */
export class DeflateQueue {
  readonly #pool = new DeflatePool();
  readonly #sent: { done: Promise<Batch>; receivers: Receiver[] }[] = [];
  #batch = newBatch();
  #receivers: Receiver[] = [];

  async add(
    bytes: Uint8Array,
    kind: Pick<Block, 'wantsDeflating' | 'isLast'>,
    receiver: Receiver,
  ): Promise<void> {
    if (this.#used() + bytes.length > BATCH_BYTES || this.#receivers.length === BATCH_BLOCKS) {
      this.#send();
      const isFull = this.#sent.length >= this.#pool.size * BATCHES_PER_THREAD;
      this.#batch = (isFull ? await this.#receive() : undefined) ?? newBatch();
    }
    const start = this.#used();
    this.#batch.input.set(bytes, start);
    this.#batch.blocks.push({ start, end: start + bytes.length, ...kind });
    this.#receivers.push(receiver);
  }

  /** Nothing may be added after this. */
  async finish(): Promise<void> {
    this.#send();
    while (await this.#receive());
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #used(): number {
    return this.#batch.blocks.at(-1)?.end ?? 0;
  }

  #send(): void {
    const hasWork = this.#batch.blocks.some(({ wantsDeflating }) => wantsDeflating);
    // Either way, signal handlers get their turn.
    const done = hasWork ? this.#pool.deflate(this.#batch) : setImmediate(this.#batch);
    // A failure is thrown when its turn comes.
    done.catch(() => undefined);
    this.#sent.push({ done, receivers: this.#receivers });
    this.#receivers = [];
  }

  /** Gives the oldest batch, emptied. */
  async #receive(): Promise<Batch | undefined> {
    const oldest = this.#sent.shift();
    if (!oldest) return undefined;
    const { input, output, blocks } = await oldest.done;
    blocks.forEach(({ start, end, deflated }, index) =>
      oldest.receivers[index]?.(
        input.subarray(start, end),
        deflated && output.subarray(...deflated),
      ),
    );
    return { input, output, blocks: [] };
  }
}
