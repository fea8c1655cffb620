/** The one place that turns a file into text. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../model/contract/errors.ts';
import { encodingOf } from '../../model/data/text-encoding.ts';
import { CliError } from '../exit.ts';

export interface Text {
  /** For messages. */
  readonly name: string;
  /** Every line ends in `\n` alone. */
  readonly text: string;
}

/** Text and parsed values are both held in memory. */
const MAX_BYTES = 256 * 1024 * 1024;

const UNREADABLE: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** `-` is standard input. */
export async function readText(file: string): Promise<Text> {
  const name = file === '-' ? 'stdin' : file;
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch(
    (error: NodeJS.ErrnoException) => {
      throw new CliError(`Cannot read ${name}: ${UNREADABLE[error.code ?? ''] ?? messageOf(error)}.`);
    },
  );
  if (bytes.length > MAX_BYTES) throw new CliError(`${name} is larger than 256 MiB: split it.`);
  // Joining files leaves their byte-order marks at the starts of lines, and `copy` on Windows adds a Ctrl-Z.
  const text = decode(name, bytes)
    .replace(/\r*\n|\r/g, '\n')
    .replace(/(?<=^|\n)\uFEFF+/g, '');
  return { name, text: text.endsWith('\u001a') ? text.slice(0, -1) : text };
}

function decode(name: string, bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const refusal = (text: string, mark: string): CliError =>
    new CliError(
      `${name}:${lineAt(text, text.indexOf(mark))}: This is not UTF-8 or UTF-16 text. Save the file as UTF-8.`,
    );
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw refusal(new TextDecoder(encoding).decode(bytes), '\uFFFD');
  }
  if (text.includes('\0')) throw refusal(text, '\0');
  return text;
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
