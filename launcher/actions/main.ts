// What Bazel's actions run. It is a bundle of its own, since the command takes longer to load.
import { writeFully } from '../base/log.js';
import { perform } from './perform.js';
import { serve } from './worker.js';

const STDERR = 2;

const words = process.argv.slice(2);
if (words.includes('--persistent_worker')) {
  void serve(process.stdin, process.stdout);
} else {
  void perform(words).then(({ exitCode, output }) => {
    writeFully(STDERR, output);
    process.exitCode = exitCode;
  });
}
