import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Listener } from '../http.ts';
import { type LocalStack, type LocalStackOptions, startLocalStack } from '../index.ts';
import { banner } from './banner.ts';
import { startEcho } from './echo.ts';
import { formatLog } from './log-format.ts';
import { whenParentGoes } from './parent.ts';
import { droppedPlugins } from './plugins.ts';

/** Runs the local stack in the foreground until it is told to stop. `prepare` ends before the stack is announced. */
export async function runInTerminal(
  options: LocalStackOptions,
  prepare?: (stack: LocalStack, print: (line: string) => void) => Promise<AsyncDisposable>,
): Promise<void> {
  // A reader that has gone, as after `| head`, must not take the stack down.
  process.stdout.on('error', () => undefined);
  let early: string[] | undefined = [];
  const print = (line: string): void => {
    if (early) early.push(line);
    else process.stdout.write(`${line}\n`);
  };

  // Until the stack is up there is nothing to finish, and its data is safe against any exit.
  let stop = (): void => process.exit(0);
  // npm passes on the Ctrl-C that the terminal also sends us, so a second signal cannot mean "hurry".
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop());
  // Only under npm or npx: a stack started by hand with nohup is meant to outlive its shell.
  if (process.env.npm_lifecycle_event) whenParentGoes(() => stop());

  await using stack = await startLocalStack({
    ...options,
    onSynthesize: () => console.log('Building the stack…'),
    onLog: (line) => formatLog(line).forEach(print),
  });
  await using echo =
    options.allowPrivateUrls === false ? undefined : await startKeptEcho(options.data, print);
  await using _prepared = await prepare?.(stack, print);
  const stopped = new Promise<void>((done) => (stop = done));

  const lines = [
    banner(stack, options, echo?.url),
    ...(options.app ? [] : droppedPlugins(options)),
    ...early,
  ];
  early = undefined;
  lines.forEach(print);
  await stopped;
}

/** On the port that it had before, if that is free, so that tasks from an earlier run still reach it. */
async function startKeptEcho(data: string, print: (line: string) => void): Promise<Listener> {
  const file = join(data, 'echo-port');
  const port = existsSync(file) ? Number(readFileSync(file, 'utf8')) : 0;
  const echo = await startEcho(port, print).catch(() => startEcho(0, print));
  writeFileSync(file, new URL(echo.url).port);
  return echo;
}
