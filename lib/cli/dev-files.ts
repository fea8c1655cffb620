/** The local stack with the user's files: `--vars`, `--config` and `--watch`. */
import { unwatchFile, watchFile } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { HookwheelClient, HookwheelError } from '../client/index.ts';
import { type LocalStack, type LocalStackOptions, StartError } from '../local/index.ts';
import { isReserved } from '../local/lambda/environment.ts';
import { logLine, logLines } from '../local/terminal/log-format.ts';
import { runInTerminal } from '../local/terminal/session.ts';
import { sourceUrl } from '../model/deployment/functions.ts';
import { type DeclaredFile, readDeclaredFile } from './declared/file.ts';
import { companionsOf } from './declared/layers.ts';
import { refusal, sendFile } from './declared/send.ts';
import { CliError } from './exit.ts';
import { readVariables } from './input/variables.ts';
import { changeLines, changeSummary, isWrite } from './output/changes.ts';

export interface FileFlags {
  readonly config?: string | undefined;
  readonly vars?: string | undefined;
  readonly watch?: boolean | undefined;
  /** For a file that names none. */
  readonly namespace: string;
}

type Print = (line: string) => void;

/** Polling also sees an editor that saves by replacing the file. */
const POLL_MS = 200;

async function variablesOf({ vars }: FileFlags): Promise<Record<string, string>> {
  return vars === undefined ? {} : readVariables(vars);
}

async function readConfig(config: string, flags: FileFlags): Promise<DeclaredFile> {
  const { variables: beside } = companionsOf(config, undefined);
  const variables = {
    ...(beside && (await readVariables(beside))),
    ...(await variablesOf(flags)),
    ...process.env,
  };
  const file = await readDeclaredFile(config, undefined, variables);
  if (file.errors.length) throw refusal(file, file.errors);
  return file;
}

/** A file with a name is pruned, since a task that is taken out of it should stop at once. */
async function applyConfig(
  { url, apiKey }: LocalStack,
  config: string,
  flags: FileFlags,
  print: Print,
): Promise<void> {
  const file = await readConfig(config, flags);
  const options = { namespace: file.namespace ?? flags.namespace, prune: Boolean(file.body.name) };
  const { changes, warnings = [] } = await sendFile(new HookwheelClient({ url, apiKey }), file, options);
  const summary = changes.some(isWrite) ? changeSummary(changes, 'past') : 'nothing to change';
  const sources = changes.filter(({ kind, action }) => kind === 'source' && action !== 'delete');
  const lines = [
    ...changeLines(
      changes.map((change) => (change.action === 'create' ? { ...change, fields: [] } : change)),
    ),
    ...warnings.map((warning) => `warning: ${file.describe(warning)}`),
    `${config}: ${summary} in the namespace ${options.namespace}.`,
    ...sources.map(({ id }) => `The source ${id} is at ${sourceUrl(url, options.namespace, id)}`),
  ];
  for (const line of lines) print(logLine('cyan', 'config', line));
}

function messageOf(error: unknown): string {
  if (error instanceof CliError) return [...error.details, error.message].join('\n');
  if (error instanceof StartError || error instanceof HookwheelError) return error.message;
  throw error;
}

/** One reload at a time. A mistake in a file is shown, and the stack goes on with what it had. */
function watch(stack: LocalStack, flags: FileFlags, print: Print): AsyncDisposable {
  const { config, vars } = flags;
  const watched = new Set<string>();
  const changed = new Set<string>();
  let turn = Promise.resolve();
  let isStopped = false;
  const codeFiles = (): string[] => [
    ...stack.pluginSources().filter((file) => !file.includes(`${sep}node_modules${sep}`)),
    ...(vars === undefined ? [] : [resolve(vars)]),
  ];
  const showFailure = (error: unknown): void =>
    logLines('red', 'not loaded', messageOf(error)).forEach(print);

  async function reloadCode(): Promise<void> {
    await stack.reload(await variablesOf(flags));
    follow();
    print(logLine('cyan', 'reloaded', 'The functions have their new rules and variables.'));
  }

  async function reload(): Promise<void> {
    const files = [...changed];
    changed.clear();
    if (isStopped || !files.length) return;
    if (codeFiles().some((file) => files.includes(file))) await reloadCode().catch(showFailure);
    // Also after the rules, since the file may have been waiting for a new one.
    if (config !== undefined && !isStopped) await applyConfig(stack, config, flags, print).catch(showFailure);
  }

  function follow(): void {
    for (const file of [
      ...codeFiles(),
      ...(config === undefined ? [] : [resolve(config), join(resolve(dirname(config)), '.env')]),
    ]) {
      if (watched.has(file) || isStopped) continue;
      watched.add(file);
      watchFile(file, { interval: POLL_MS }, ({ ctimeMs }, before) => {
        // A file that is missing is reported once at the start.
        if (ctimeMs === before.ctimeMs) return;
        changed.add(file);
        turn = turn.then(reload);
      });
    }
  }

  follow();
  if (!watched.size)
    print(logLine('yellow', 'watch', 'There are no rules, caller, --config or --vars to watch.'));
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      isStopped = true;
      for (const file of watched) unwatchFile(file);
      await turn;
    },
  };
}

export async function runWithFiles(options: LocalStackOptions, flags: FileFlags): Promise<void> {
  const { config, vars } = flags;
  try {
    const variables = await variablesOf(flags);
    // Before the seconds that a start takes.
    if (config !== undefined && !flags.watch) await readConfig(config, flags);
    await runInTerminal({ ...options, variables }, async (stack, print) => {
      const reserved = Object.keys(variables).filter(isReserved);
      if (reserved.length)
        print(
          logLine(
            'yellow',
            'variables',
            `Rules do not get ${reserved.join(', ')} from ${vars}: the stack has its own.`,
          ),
        );
      const watcher = flags.watch ? watch(stack, flags, print) : new AsyncDisposableStack();
      if (config === undefined) return watcher;
      await applyConfig(stack, config, flags, print).catch((error: unknown) => {
        if (!flags.watch) throw error;
        logLines('red', 'not loaded', messageOf(error)).forEach(print);
      });
      return watcher;
    });
  } catch (error) {
    throw new StartError(messageOf(error));
  }
}
