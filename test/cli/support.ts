import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseJson } from '../support/api.ts';
import { ROOT } from '../support/dev-process.ts';
import { scratchPath } from '../support/shared-stack.ts';
import { test as base, eventually, expect, scratchFolder } from '../support/index.ts';

/** The command in a process of its own. */
export class Run {
  readonly child: ChildProcessWithoutNullStreams;
  readonly ended: Promise<{ code: number | null; stdout: string; stderr: string; json: any }>;
  stdout = '';
  stderr = '';

  constructor(words: readonly string[], env: Record<string, string>, input = '') {
    this.child = spawn(process.execPath, [join(ROOT, 'bin/hookwheel.ts'), ...words], {
      // The cache saves stripping the same types in every run.
      env: { NODE_COMPILE_CACHE: scratchPath('compile-cache'), ...env },
    });
    this.child.stdin.on('error', () => undefined).end(input);
    this.child.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.ended = once(this.child, 'close').then(() => {
      const { stdout } = this;
      // Progress is logged only by a run that is slow, as any may be on a busy machine.
      const stderr = this.stderr.replace(/^\w+ \d+( of \d+)?…\n/gm, '');
      return { code: this.child.exitCode, stdout, stderr, json: parseJson(stdout) };
    });
  }

  says(text: string): Promise<void> {
    return eventually(() => expect(this.stdout + this.stderr).toContain(text));
  }

  stop(signal: NodeJS.Signals = 'SIGINT'): Run['ended'] {
    this.child.kill(signal);
    return this.ended;
  }
}

type Words = string | readonly string[];

interface Fixtures {
  /** Starts the command with no variables but these. A string is split at spaces. */
  launch: (words: Words, env?: Record<string, string>, input?: string) => Run;
  /** Starts it on the shared stack, in this test's namespace. */
  start: (words: Words, input?: string) => Run;
  /** The same, to its end. */
  cli: (words: Words, input?: string) => Run['ended'];
}

export const test = base.extend<Fixtures>({
  launch: async ({}, use) => {
    const runs: Run[] = [];
    await use((words, env = {}, input) => {
      const run = new Run(typeof words === 'string' ? words.split(' ') : words, env, input);
      runs.push(run);
      return run;
    });
    await Promise.all(runs.map((run) => run.stop('SIGKILL')));
  },
  start: async ({ api, launch }, use) => {
    const env = { HOOKWHEEL_URL: api.url, HOOKWHEEL_API_KEY: api.key, HOOKWHEEL_NAMESPACE: api.namespace };
    await use((words, input) => launch(words, env, input));
  },
  cli: async ({ start }, use) => use((words, input) => start(words, input).ended),
});

export function fileWith(name: string, content: string | Buffer): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
