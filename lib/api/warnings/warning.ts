/** A write that is accepted, but is probably not what its writer meant. Each warning says what to write. */
import type { FieldError } from '../../model/contract/errors.ts';

export type Warning = FieldError;

/** To spread into a reply, which has no `warnings` unless there are some. */
export function warningsField(warnings: readonly Warning[]): { warnings?: Warning[] } {
  return warnings.length ? { warnings: [...warnings] } : {};
}

export function warningAt(path: string, message: string | undefined): Warning[] {
  return message === undefined ? [] : [{ path, message }];
}
