// The program of each thread. build/cli.mjs bundles it into a string.
import { parentPort } from 'node:worker_threads';
import { deflateBatch, type Batch } from './batch.js';

parentPort?.on('message', (batch: Batch) => {
  deflateBatch(batch);
  parentPort?.postMessage(batch, [batch.input.buffer, batch.output.buffer]);
});
