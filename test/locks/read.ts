import { readLock } from '../../launcher/locks/lock.js';
import { pinsOf } from '../../launcher/locks/pins.js';

const VARIABLES = {
  python_version: '3.11',
  python_full_version: '3.11.7',
  sys_platform: 'linux',
  os_name: 'posix',
};

/** The pins, and all that `pins` would warn of. */
export function read(file, changes = {}) {
  const lock = readLock(file, (name) => changes[name] ?? VARIABLES[name] ?? '');
  const { pins, warnings } = pinsOf(lock);
  return { pins, warnings: [lock.findMisfit() ?? [], lock.warnings, warnings].flat() };
}

export const pins = (file) => read(file).pins;
