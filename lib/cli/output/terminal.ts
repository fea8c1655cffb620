/** All output passes through here, since payloads, ids and replies are written by others. */
import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import { stringifyJson } from '../../client/index.ts';
import { printable } from '../../local/terminal/log-format.ts';
import { CliError, EXIT } from '../exit.ts';

const CLEAR_LINE = '\r\u001b[K';
const LOGGED_PROGRESS_MS = 5000;
const MOST_NOTES = 20;

let showingProgress = false;
let progressLoggedAt = performance.now();

function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (showingProgress) process.stderr.write(CLEAR_LINE);
  showingProgress = false;
  stream.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Results go to standard output. */
export function print(lines: string | readonly string[]): void {
  write(process.stdout, [lines].flat());
}

/** Everything else goes to standard error. */
export function note(line: string): void {
  write(process.stderr, [line]);
}

/** Notes of one kind, of which there may be thousands. */
export function noteSome(lines: readonly string[]): void {
  for (const line of lines.slice(0, MOST_NOTES)) note(line);
  if (lines.length > MOST_NOTES) note(`There are ${lines.length - MOST_NOTES} more like these.`);
}

/** The escapes of `printable` are also JSON's, so the value stays the same. */
export function printJson(value: unknown): void {
  print(jsonLines(value));
}

export function jsonLines(value: unknown): string[] {
  return stringifyJson(value, 2).split('\n');
}

/** Keeps a long output from piling up in memory ahead of a slow reader. */
export async function drained(): Promise<void> {
  if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
}

/** One line that is rewritten on a terminal, and an occasional line in a log. */
export function progress(text: string): void {
  if (process.stderr.isTTY) {
    process.stderr.write(`${CLEAR_LINE}${printable(text)}…`);
    showingProgress = true;
  } else if (performance.now() - progressLoggedAt > LOGGED_PROGRESS_MS) {
    note(`${text}…`);
    progressLoggedAt = performance.now();
  }
}

export interface Confirmable {
  readonly yes?: boolean;
}

/** `action` completes "This would …". */
export async function confirm({ yes }: Confirmable, action: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY || process.stdin.readableEnded)
    throw new CliError(`This would ${action}. Add --yes to go ahead.`);
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D close the prompt without an answer.
  const closed = once(prompt, 'close').then(() => '');
  const asked = prompt.question(`This will ${printable(action)}. Go ahead? [y/N] `).catch(() => '');
  const answer = await Promise.race([asked, closed]);
  prompt.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new CliError('Nothing was changed.', EXIT.failed);
}
