export const ENDING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

const pendingCleanUps = new Set<() => void>();

/** Cleans up when the work ends, and also when a signal ends the process during it. */
export async function withCleanUp<T>(cleanUp: () => void, work: () => Promise<T>): Promise<T> {
  if (!pendingCleanUps.size) for (const signal of ENDING_SIGNALS) process.once(signal, endBy);
  pendingCleanUps.add(cleanUp);
  try {
    return await work();
  } finally {
    pendingCleanUps.delete(cleanUp);
    if (!pendingCleanUps.size) for (const signal of ENDING_SIGNALS) process.off(signal, endBy);
    cleanUp();
  }
}

function endBy(signal: NodeJS.Signals): void {
  for (const cleanUp of [...pendingCleanUps].reverse()) cleanUp();
  process.kill(process.pid, signal);
}
