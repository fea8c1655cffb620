/** A write that is accepted, but is probably not what its writer meant. Each warning says what to write. */
import type { FieldError } from '../contract/errors.ts';

export type Warning = FieldError;

/** To spread into a reply, which has no `warnings` unless there are some. */
export function warningsField(warnings: readonly Warning[]): { warnings?: Warning[] } {
  return warnings.length ? { warnings: [...warnings] } : {};
}

export function warningAt(path: string, message: string | undefined): Warning[] {
  return message === undefined ? [] : [{ path, message }];
}

/** For a write by hand to a task or a source that is declared. */
export function managedWarnings(managedBy: string | undefined): Warning[] {
  const when = managedBy?.startsWith('cdk:') ? 'the next deploy that changes it' : 'the next apply';
  return warningAt(
    'managedBy',
    managedBy && `is ${managedBy}, so ${when} puts this back: make the change there too`,
  );
}
