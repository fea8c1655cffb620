import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const RULES_FILE = join(ROOT, 'test/fixtures/rules.ts');

/** The tests keep every core busy already, so helper threads would only add to the collector's work. */
export const NODE_FLAGS = ['--single-threaded-gc'];

/** What a stack tells its users. */
export interface StackAddress {
  readonly url: string;
  readonly apiKey: string;
  readonly awsEndpoint: string;
  readonly inboundTopicArn: string;
  readonly eventBusName: string;
}

export interface DevOptions {
  readonly env?: Record<string, string>;
  /** Through `npm start`, so that the child is npm and not the stack. */
  readonly npm?: boolean;
  /** A script to run in place of `hookwheel dev`. */
  readonly script?: string;
}

/** `hookwheel dev` in a child process, as `npm start` runs it. */
export class DevProcess {
  readonly child: ChildProcess;
  /** The exit code, or null after a signal, once nothing holds its output open. */
  readonly exited: Promise<number | null>;
  stdout = '';
  stderr = '';

  constructor(flags: readonly string[], { env, npm, script }: DevOptions = {}) {
    const entry = script ? [script] : ['bin/hookwheel.ts', 'dev'];
    const [command, ...words] = npm ? ['npm', 'start', '--'] : [process.execPath, ...NODE_FLAGS, ...entry];
    this.child = spawn(command, [...words, ...flags], {
      cwd: ROOT,
      // With npm's variable the stack exits when its parent does, so a killed test run leaves none behind.
      env: { ...process.env, HOOKWHEEL_API_KEY: '', npm_lifecycle_event: 'test', FORCE_COLOR: '0', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.exited = once(this.child, 'close').then(() => this.child.exitCode);
  }

  /** Reads the banner. Rejects if the process ends first. */
  async ready(): Promise<StackAddress> {
    const ended = this.exited.then(() => 'ended');
    while (!this.stdout.includes('Ctrl-C stops')) {
      if ((await Promise.race([ended, once(this.child.stdout!, 'data')])) === 'ended') {
        throw new Error(`The local stack did not start:\n${this.stdout}${this.stderr}`);
      }
    }
    const text = stripVTControlCharacters(this.stdout);
    const fact = (label: string): string => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(text)?.[1] ?? '';
    return {
      url: fact('URL'),
      apiKey: fact('API key'),
      awsEndpoint: fact('AWS endpoint'),
      inboundTopicArn: fact('Inbound topic'),
      eventBusName: fact('Event bus'),
    };
  }

  stop(signal: NodeJS.Signals = 'SIGINT'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
