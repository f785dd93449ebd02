import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  statSync,
  type Stats,
} from 'node:fs';
import { errnoOf } from '../../runfiles/errors.js';

/** Follows symlinks. Like the shell's tests, it takes a path that it cannot reach as absent. */
export function statIfAny(path: string): Stats | undefined {
  return unlessFailing(() => statSync(path, { throwIfNoEntry: false }));
}

/** The shell's `-ef`. */
export function isSameFile(first: string, second: string): boolean {
  const [one, other] = [statIfAny(first), statIfAny(second)];
  return one !== undefined && one.ino === other?.ino && one.dev === other.dev;
}

export function isExecutableFile(path: string): boolean {
  return statIfAny(path)?.isFile() === true && mayAccess(path, constants.X_OK);
}

function mayAccess(path: string, mode: number): boolean {
  return unlessFailing(() => (accessSync(path, mode), true)) ?? false;
}

export function readStart(path: string, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** For optional work: gives undefined if a system call fails, and lets bugs through. */
export function unlessFailing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (errnoOf(error)) return undefined;
    throw error;
  }
}

export interface ByteSource {
  size: number;
  /** Gives fewer bytes than asked for at the end of the file. */
  read: (offset: number, length: number) => Buffer;
}

/** The file is open only during the call. */
export function withByteSource<T>(path: string, use: (source: ByteSource) => T): T {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const read = (offset: number, length: number): Buffer => {
      const bytes = Buffer.allocUnsafe(Math.max(Math.min(length, size - offset), 0));
      if (bytes.length === 0) return bytes;
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    };
    return use({ size, read });
  } finally {
    closeSync(descriptor);
  }
}
