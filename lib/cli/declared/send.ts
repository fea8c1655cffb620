/** Hands a file to a stack, for `apply` and for `dev --config`. */
import {
  type Applied,
  type ApplyInput,
  type Change,
  type FieldError,
  type HookwheelClient,
  ValidationError,
} from '../../client/index.ts';
import { MASK } from '../../model/data/mask.ts';
import { CliError, EXIT } from '../exit.ts';
import { counted } from '../output/layout.ts';
import { addedLater } from '../session.ts';
import type { DeclaredFile } from './file.ts';

export type Options = Pick<ApplyInput, 'dryRun' | 'prune' | 'adopt'> & { readonly namespace: string };

export function refusal(file: DeclaredFile, errors: readonly FieldError[], ending = ''): CliError {
  const summary = `The file has ${counted(errors.length, 'error')}${ending}.`;
  return new CliError(summary, EXIT.failed, errors.map(file.describe));
}

/** The stack masks by a field's name. Only here is it known that a URL, say, came from `${SLACK_TOKEN}`. */
function withoutSecrets({ secretPaths }: DeclaredFile, change: Change): Change {
  const fields = change.fields.map(({ name, from, to }) => {
    const path = `${change.kind}s.${change.id}.${name}.`;
    const isSecret = secretPaths.some(
      (secret) => `${secret}.`.startsWith(path) || path.startsWith(`${secret}.`),
    );
    return isSecret
      ? { name, from: from === null ? null : MASK, to: to === null ? null : MASK }
      : { name, from, to };
  });
  return { ...change, fields };
}

export async function sendFile(
  client: HookwheelClient,
  file: DeclaredFile,
  options: Options,
): Promise<Applied> {
  const ending = ', so nothing was changed';
  if (file.fileErrors.length) throw refusal(file, file.errors, ending);
  try {
    const applied = await client.apply({ ...file.body, ...options });
    return { ...applied, changes: applied.changes.map((change) => withoutSecrets(file, change)) };
  } catch (error) {
    if (error instanceof ValidationError && error.errors.length) throw refusal(file, error.errors, ending);
    return addedLater('apply')(error);
  }
}
