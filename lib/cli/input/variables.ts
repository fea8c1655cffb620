/** Reads a `.env` file. */
import { parseEnv } from 'node:util';
import { CliError } from '../exit.ts';
import { withInput } from './bytes.ts';
import { readText, WHOLE_FILE } from './text.ts';

export type Variables = Readonly<Record<string, string | undefined>>;

const COMMENT_OR_QUOTED = /^[ \t]*#.*|(?<==)[ \t]*("[^"]*"|'[^']*'|`[^`]*`)/gm;
const LINE = /^\s*((export\s+)?[A-Za-z_][\w.-]*\s*=(?!\s*["'`]).*)?$/;

export async function readVariables(file: string): Promise<Record<string, string>> {
  const { name, text } = await withInput(file, WHOLE_FILE, readText);
  // Node passes over a line that it cannot read, or takes it for a part of the next name.
  const lines = text.replace(COMMENT_OR_QUOTED, (part) => part.replace(/[^\n]/g, '')).split('\n');
  const bad = lines.findIndex((line) => !LINE.test(line));
  if (bad >= 0)
    throw new CliError(`${name}:${bad + 1}: Write each line as NAME=value, and close every quote.`);
  return parseEnv(text.replace(/^[ \t]+(?=#|$)/gm, '')) as Record<string, string>;
}
