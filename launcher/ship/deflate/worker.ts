// The program of each thread. build/cli.mjs bundles it into a string.
import { parentPort } from 'node:worker_threads';
import { JOBS } from './jobs.js';

parentPort?.on('message', ([name, job]: [keyof typeof JOBS, never]) => {
  const result = JOBS[name](job);
  parentPort?.postMessage(result, 'output' in result ? [result.output.buffer] : []);
});
