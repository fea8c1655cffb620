/** `apply` and `validate`. */
import type { Applied } from '../../client/index.ts';
import { type DeclaredFile, readDeclaredFile } from '../declared/file.ts';
import { companionsOf, usualFile } from '../declared/layers.ts';
import { refusal, sendFile } from '../declared/send.ts';
import { CliError } from '../exit.ts';
import { readVariables, type Variables } from '../input/variables.ts';
import { changeLines, changeSummary, isWrite } from '../output/changes.ts';
import { counted } from '../output/layout.ts';
import { type Confirmable, confirm, note, noteSome, print, printJson } from '../output/terminal.ts';
import { type GlobalFlags, type Invocation, sessionOf } from '../session.ts';

interface FileFlags {
  readonly env?: string;
}

interface ApplyFlags extends FileFlags, Confirmable {
  readonly dryRun?: boolean;
  readonly prune?: boolean;
  readonly adopt?: boolean;
}

interface Loaded {
  readonly name: string;
  readonly file: DeclaredFile;
  readonly variablesFile: string | undefined;
  readonly variables: Variables;
}

async function load({ env }: FileFlags, name = usualFile()): Promise<Loaded> {
  const { overlay, variables: variablesFile } = companionsOf(name, env);
  const variables = variablesFile === undefined ? {} : await readVariables(variablesFile);
  return {
    name,
    file: await readDeclaredFile(name, overlay, { ...variables, ...process.env }),
    variablesFile,
    variables,
  };
}

export async function validate(
  { flags: { json } }: Invocation,
  flags: FileFlags,
  given: string | undefined,
): Promise<void> {
  const { name, file } = await load(flags, given);
  const { errors, warnings, body } = file;
  if (json) printJson({ errors, warnings });
  noteSome(warnings.map((warning) => `warning: ${file.describe(warning)}`));
  if (errors.length) throw refusal(file, errors);
  const count = (kind: 'source' | 'task'): string =>
    counted(Object.keys(body[`${kind}s`] ?? {}).length, kind);
  if (!json) print(`${name} is valid: ${count('source')} and ${count('task')}.`);
}

/** The file of variables may say where to apply. A shell that says otherwise is more likely a mistake than a choice. */
function targetOf({ flags, isTyped }: Invocation, { file, variables, variablesFile }: Loaded): GlobalFlags {
  const { HOOKWHEEL_URL: url, HOOKWHEEL_API_KEY: key, HOOKWHEEL_NAMESPACE: namespace } = variables;
  const isElsewhere = url && flags.url && url.replace(/\/+$/, '') !== flags.url.replace(/\/+$/, '');
  if (isElsewhere && !isTyped('url'))
    throw new CliError(
      `HOOKWHEEL_URL is ${flags.url} in this shell and ${url} in ${variablesFile}. Unset one, or choose with --url.`,
    );
  return {
    ...flags,
    url: flags.url || url,
    key: flags.key || (isElsewhere ? undefined : key),
    namespace: isTyped('namespace')
      ? flags.namespace
      : (file.namespace ?? (process.env.HOOKWHEEL_NAMESPACE || namespace || flags.namespace)),
  };
}

function noteLeftovers(file: DeclaredFile, { changes, warnings = [] }: Applied): void {
  noteSome(warnings.map((warning) => `warning: ${file.describe(warning)}`));
  const undeclared = changes.filter(({ action }) => action === 'undeclared');
  noteSome(
    undeclared.map(({ kind, id }) => `The ${kind} ${id} is no longer in the file. Add --prune to delete it.`),
  );
}

export async function apply(
  invocation: Invocation,
  flags: ApplyFlags,
  given: string | undefined,
): Promise<void> {
  const loaded = await load(flags, given);
  const { file } = loaded;
  const { client, namespace, json } = sessionOf(targetOf(invocation, loaded));
  const options = { namespace, prune: flags.prune, adopt: flags.adopt };
  const asks = !flags.yes && !flags.dryRun;
  const first = await sendFile(client, file, { ...options, dryRun: asks || flags.dryRun });
  const where = `the namespace ${namespace} at ${client.url}`;
  const hasWrites = first.changes.some(isWrite);
  if (!json) print(changeLines(first.changes));
  else if (asks) changeLines(first.changes).forEach(note);
  noteLeftovers(file, first);
  if (asks && hasWrites) await confirm(flags, `${changeSummary(first.changes, 'future')} in ${where}`);
  const applied = asks && hasWrites ? await sendFile(client, file, options) : first;
  if (json) printJson(applied);
  else if (!applied.changes.some(isWrite)) print(`Nothing to change in ${where}.`);
  else if (flags.dryRun) print(`This would ${changeSummary(applied.changes, 'future')} in ${where}.`);
  else print(`Applied: ${changeSummary(applied.changes, 'past')} in ${where}.`);
}
