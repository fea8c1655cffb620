export interface FieldError {
  readonly path: string;
  readonly message: string;
}

/** A request that we refuse. The API answers it as an RFC 9457 problem. */
export class Problem extends Error {
  readonly status: number;
  readonly errors: readonly FieldError[] | undefined;

  constructor(status: number, detail: string, errors?: readonly FieldError[]) {
    super(detail);
    this.status = status;
    this.errors = errors;
  }
}

export function invalidFields(errors: readonly FieldError[]): Problem {
  const shown = errors.slice(0, 5).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const more = errors.length > shown.length ? `; and ${errors.length - shown.length} more` : '';
  return new Problem(422, shown.join('; ') + more, errors);
}

export function invalidField(path: string, message: string): Problem {
  return invalidFields([{ path, message }]);
}

/** A value that cannot be read. The message follows a field's name: "must be …", "is not …". */
export class BadValue extends Error {}

/** What `check` throws as a BadValue, as the error of a field. */
export function faultAt(path: string, check: () => unknown): FieldError[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    return [{ path, message: error.message }];
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
