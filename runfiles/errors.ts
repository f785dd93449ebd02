export type RunfilesErrorCode =
  'bad-path' | 'bad-manifest' | 'bad-repo-mapping' | 'link-loop' | 'unknown-caller' | 'unreadable';

/** `code` is stable; `message` names the file and the cause; `hint` is the remedy. */
export class RunfilesError extends Error {
  override readonly name = 'RunfilesError';

  constructor(
    readonly code: RunfilesErrorCode,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error && 'code' in error
    ? String(error.code)
    : undefined;
}

/** Gives undefined where the path leads nowhere, and lets every other failure through. */
export function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    const errno = errnoOf(error);
    if (errno === 'ENOENT' || errno === 'ENOTDIR' || errno === 'ELOOP') return undefined;
    throw error;
  }
}

/** Quotes a value for a one-line message, however long or odd the value is. */
export function excerpt(value: string): string {
  return JSON.stringify(value.length > 160 ? `${value.slice(0, 160)}...` : value);
}
