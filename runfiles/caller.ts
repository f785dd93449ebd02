import { fileURLToPath } from 'node:url';

/** The file of the code that called `callee`, or undefined for code that has no file. */
export function callerFile(callee: (...parameters: never[]) => unknown): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 4;
    Error.prepareStackTrace = (_, sites): NodeJS.CallSite[] => sites;
    const holder: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(holder, callee);
    // Built-in frames such as Array.map have no file.
    const name = holder.stack?.map((site) => site.getFileName()).find(Boolean);
    if (name?.startsWith('file:')) return fileURLToPath(name);
    return name?.startsWith('/') ? name : undefined;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
