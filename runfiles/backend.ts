/**
 * Where runfiles are kept. Each runfiles path starts with a canonical repository name.
 */
export interface Backend {
  /** The path to open for `runfilesPath`, or undefined if the backend knows that there is none. */
  locate(runfilesPath: string): string | undefined;
  /**
   * The names in the directory `runfilesPath` (`''` is the root), or undefined if it is no
   * directory.
   */
  list(runfilesPath: string): string[] | undefined;
  /** The runfiles path of a file on disk, or undefined if it is not one of these runfiles. */
  runfilesPathOf(file: string): string | undefined;
  envVars(): Record<string, string>;
}
