/** What the commands' definitions share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { GlobalFlags, Invocation, Session } from '../session.ts';
import { endOfPeriod, startOfPeriod } from './times.ts';

type Action<Given> = (given: Given, flags: never, ...operands: never[]) => Promise<void> | void;

type Handler = (this: Command) => Promise<void>;

/** Loads the action only when its command runs. */
export function lazyWithoutSession<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Action<Invocation>>>,
  name: Name,
): Handler {
  return async function () {
    const [actions, { reportingFailures }] = await Promise.all([load(), import('../session.ts')]);
    const flags = this.optsWithGlobals<GlobalFlags>();
    const isTyped = (flag: string): boolean => this.getOptionValueSourceWithGlobals(flag) === 'cli';
    await reportingFailures(flags, () =>
      actions[name]({ flags, isTyped }, this.opts() as never, ...(this.processedArgs as never[])),
    );
  };
}

/** The same, for an action that calls the stack which the flags name. */
export function lazy<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Action<Session>>>,
  name: Name,
): Handler {
  return lazyWithoutSession(async () => {
    const [actions, { sessionOf }] = await Promise.all([load(), import('../session.ts')]);
    const run: Action<Invocation> = ({ flags }, ...rest) => actions[name](sessionOf(flags), ...rest);
    return { run };
  }, 'run');
}

export function examples(...lines: string[]): string {
  return ['', 'Examples:', ...lines.map((line) => `  hookwheel ${line}`)].join('\n');
}

export function wholeNumber(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${max}.`);
  };
}

export function withPeriod(command: Command): Command {
  return command
    .option(
      '--from <time>',
      'not before this time: ISO 8601 (UTC unless it has an offset), or how long ago, such as 2h',
      startOfPeriod,
    )
    .option('--to <time>', 'not after this time; a date includes its whole day', endOfPeriod);
}

export function withLimit(command: Command): Command {
  return command
    .option('--limit <number>', 'show at most this many', wholeNumber(1_000_000), 50)
    .addOption(new Option('--all', 'show every one').conflicts('limit'));
}

export function yesOption(): Option {
  return new Option('-y, --yes', 'do not ask before a bulk change');
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
