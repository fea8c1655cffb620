/** `init` and `schema`. */
import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '../../model/contract/errors.ts';
import { ID_PATTERN, ID_RULE } from '../../model/contract/limits.ts';
import { USUAL_FILES } from '../declared/layers.ts';
import { fileSchema } from '../declared/schema.ts';
import { CliError, EXIT } from '../exit.ts';
import { commandLine } from '../output/command-line.ts';
import { jsonLines, print, printJson } from '../output/terminal.ts';
import type { Invocation } from '../session.ts';

const SCHEMA_FILE = 'hookwheel.schema.json';

function starter(name: string, namespace: string): string {
  return `# yaml-language-server: $schema=./${SCHEMA_FILE}

# The name owns what is declared here, and --prune deletes only what it owns.
name: '${name}'
namespace: '${namespace}'

# sources:
#   billing:
#     provider: stripe
#     secret: \${STRIPE_SECRET}

tasks:
  greetings:
    eventPattern: greeting.*
    requestUrl: \${APP_URL:-http://localhost:3000}/greetings
    breaker: true
`;
}

function nameOfFolder(folder: string): string {
  const name = basename(folder)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.-]+/g, '-');
  return name.replace(/^[_.-]+|-+$/g, '').slice(0, 128) || 'app';
}

export function init(
  { flags: { namespace, json } }: Invocation,
  _flags: object,
  given: string | undefined,
): void {
  const file = given ?? USUAL_FILES[0];
  if (!/\.ya?ml$/i.test(file)) throw new CliError(`${file} would hold YAML, so end its name in .yaml.`);
  if (!ID_PATTERN.test(namespace)) throw new CliError(`The namespace ${ID_RULE}.`);
  const existing = (given === undefined ? USUAL_FILES : [given]).find((name) => existsSync(name));
  if (existing) throw new CliError(`${existing} exists already, and was left as it is.`, EXIT.failed);
  const schemaFile = join(dirname(file), SCHEMA_FILE);
  try {
    writeFileSync(file, starter(nameOfFolder(resolve(dirname(file))), namespace), { flag: 'wx' });
    writeFileSync(schemaFile, `${jsonLines(fileSchema()).join('\n')}\n`);
  } catch (error) {
    throw new CliError(`Cannot write the file: ${messageOf(error)}`, EXIT.failed);
  }
  if (json) return printJson({ file, schemaFile });
  print([
    `Wrote ${file}, and ${schemaFile} for your editor.`,
    `Try it on this machine: ${commandLine(['dev', '--watch'], { config: file })}`,
    `Apply it to a stack:    ${commandLine(['apply', ...(given === undefined ? [] : [given])], {})}`,
  ]);
}

export function schema(): void {
  printJson(fileSchema());
}
