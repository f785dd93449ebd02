import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { INLINED, inlineAsModule } from './build/inline.mjs';

const project = (name, options) => ({
  plugins: [
    {
      name: 'inline',
      enforce: 'pre',
      load: (id) => (INLINED.test(id) ? inlineAsModule(id) : null),
    },
  ],
  test: { name, setupFiles: ['test/support/setup.ts'], ...options },
});

export default defineConfig({
  test: {
    // The default leaves one core idle, and the tests mostly wait for their children.
    maxWorkers: availableParallelism(),
    globalSetup: ['test/support/bare-python.ts'],
    projects: [
      project('node', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/bazel/**'],
        testTimeout: 180_000,
      }),
      // Most users' binaries have a plan, so all that a program can see is tested with one too.
      project('planned', {
        include: [
          'test/start/**/*.test.ts',
          'test/plan/venv/scripts.test.ts',
          'test/plan/libraries/loading.test.ts',
        ],
        exclude: ['test/start/{planned,unplanned,writer}/**'],
        env: { PYLAUNCH_TEST_PLANNED: '1' },
        testTimeout: 180_000,
      }),
      project('bazel', {
        include: ['test/bazel/**/*.test.ts'],
        testTimeout: 900_000,
        hookTimeout: 120_000,
      }),
    ],
  },
});
