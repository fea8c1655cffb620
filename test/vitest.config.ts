import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const root = fileURLToPath(new URL('..', import.meta.url));

// The tests start some 300 processes, which would each strip and compile the same sources.
process.env.NODE_COMPILE_CACHE ??= join(root, '.cache', 'node');

/** Files go largest first. These are small and slow, and would leave a core idle at the end. */
const SLOWEST = /\/(simulation|scale|clock)\.test\.ts$/;

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): number => Number(SLOWEST.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  root,
  test: {
    include: ['test/**/*.test.ts'],
    sequence: { sequencer: SlowestFirst },
    globalSetup: ['test/support/global-setup.ts'],
    // Tests mostly wait for a stack, so more run at once than there are cores. Many more would only queue
    // up in the shared stack, and make each other's deliveries late.
    maxWorkers: 3,
    maxConcurrency: 6,
    // A worker takes one file after another. No test changes a module or a global for good.
    isolate: false,
    // These catch a hang. A test's own waits end sooner, and say what they were waiting for.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: { AWS_EC2_METADATA_DISABLED: 'true', CDK_DISABLE_CLI_TELEMETRY: 'true' },
  },
});
