export { RunfilesError, type RunfilesErrorCode } from './errors.js';
export { Runfiles } from './runfiles.js';
