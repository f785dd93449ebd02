/** Where runfiles are kept. A key is a runfiles-root-relative path with a canonical repository. */
export interface Backend {
  /** The path to open for `key`, or undefined if the backend knows that there is none. */
  locate(key: string): string | undefined;
  /** The names in the directory `key` (`''` is the root), or undefined if it is no directory. */
  list(key: string): string[] | undefined;
  /** The key of a file on disk, or undefined if it is not one of these runfiles. */
  keyOf(file: string): string | undefined;
  envVars(): Record<string, string>;
}
