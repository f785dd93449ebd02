/** How this user starts the command. `bazel run @pylaunch` sets the variable. */
export const COMMAND = process.env.PYLAUNCH_COMMAND || 'pylaunch';

// It does not hold for a program that the command starts.
delete process.env.PYLAUNCH_COMMAND;
