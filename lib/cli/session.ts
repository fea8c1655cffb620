/** What every action is given, and how its failures are reported. */
import {
  AuthenticationError,
  ConnectionError,
  HookwheelClient,
  HookwheelError,
  NotFoundError,
  UsageError,
} from '../client/index.ts';
import { CliError, EXIT } from './exit.ts';
import { note } from './output/terminal.ts';

export interface GlobalFlags {
  readonly url?: string;
  readonly key?: string;
  readonly namespace: string;
  readonly json?: boolean;
}

/** For a command that needs no stack, or learns from a file which one it is for. */
export interface Invocation {
  readonly flags: GlobalFlags;
  /** Whether a flag is on the command line, and not from a variable or a default. */
  readonly isTyped: (flag: keyof GlobalFlags) => boolean;
}

export interface Session {
  readonly client: HookwheelClient;
  readonly key: string;
  readonly namespace: string;
  readonly json: boolean;
}

export function sessionOf({ url, key, namespace, json = false }: GlobalFlags): Session {
  if (!url?.trim())
    throw new CliError(
      'Give the API\'s URL as --url or HOOKWHEEL_URL; "hookwheel dev" and "cdk deploy" print it.',
    );
  if (!key?.trim()) throw new CliError('Give an API key as --key or HOOKWHEEL_API_KEY.');
  return {
    client: new HookwheelClient({ url, apiKey: key }),
    key: key.trim(),
    namespace: namespace.trim(),
    json,
  };
}

export async function reportingFailures(
  flags: GlobalFlags,
  action: () => Promise<void> | void,
): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has had enough.
    if (error.code === 'EPIPE') process.exit();
    note(`error: Cannot write the output: ${error.message}`);
    process.exit(EXIT.failed);
  });
  try {
    await action();
  } catch (error) {
    if (!(error instanceof CliError || error instanceof HookwheelError)) throw error;
    for (const detail of error instanceof CliError ? error.details : []) note(`error: ${detail}`);
    const isKey = error instanceof AuthenticationError && !error.message.includes('key expired');
    note(
      `error: ${isKey ? `${flags.url ?? 'The stack'} does not accept this API key; check --key or HOOKWHEEL_API_KEY.` : error.message}`,
    );
    process.exitCode = exitCodeOf(error);
  }
}

function exitCodeOf(error: Error): number {
  if (error instanceof CliError) return error.exitCode;
  if (error instanceof UsageError) return EXIT.usage;
  return error instanceof ConnectionError ? EXIT.unreachable : EXIT.failed;
}

/** For a call to a route that names nothing, where a 404 can only mean that the stack lacks the route. */
export function addedLater(what: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof NotFoundError)) throw error;
    throw new CliError(`This stack has no ${what}. Check the URL, or upgrade the stack.`, EXIT.failed);
  };
}

/** Reports one item's failure. The command goes on, and ends with a failing code. */
export function reportFailure(message: string): void {
  note(`error: ${message}`);
  process.exitCode = EXIT.failed;
}
