import type { Progress } from '../../base/progress.js';

const CLEAR_LINE = '\r\x1b[K';
const BAR_WIDTH = 30;

/** Lets `work` show its progress on a terminal, in one line that is gone when the work ends. */
export async function withProgress<T>(work: (progress: Progress) => T | Promise<T>): Promise<T> {
  const { stderr } = process;
  let shown = '';
  const progress: Progress = (stage, done = 0, total) => {
    if (!stderr.isTTY || process.env.TERM === 'dumb') return;
    // A line that wraps could not be cleared.
    const line = render(stage, done, total).slice(0, (stderr.columns || 80) - 1);
    if (line !== shown) stderr.write(CLEAR_LINE + line);
    shown = line;
  };
  try {
    return await work(progress);
  } finally {
    if (shown) stderr.write(CLEAR_LINE);
  }
}

function render(stage: string, done: number, total?: number): string {
  if (total === undefined) return `${stage} ...`;
  const part = total ? Math.min(done / total, 1) : 1;
  const bar = '#'.repeat(Math.floor(part * BAR_WIDTH)).padEnd(BAR_WIDTH);
  return `${stage} [${bar}] ${Math.floor(part * 100)}%`;
}
