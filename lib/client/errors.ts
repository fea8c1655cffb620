import { HookwheelError } from './base-errors.ts';
import type { FieldError, Problem } from './types/generated.ts';

export { HookwheelError, UsageError } from './base-errors.ts';

/** No answer came. The request may or may not have taken effect. */
export class ConnectionError extends HookwheelError {
  override name = 'ConnectionError';
}

export class TimeoutError extends ConnectionError {
  override name = 'TimeoutError';
}

/** A received webhook is not from Hookwheel, was changed, or is too old. */
export class VerificationError extends HookwheelError {
  override name = 'VerificationError';
}

/** The server answered, but not with a success. */
export class ApiError extends HookwheelError {
  override name = 'ApiError';
  readonly status: number;
  /** Every bad field of a 422. */
  readonly errors: readonly FieldError[];

  constructor({ status, detail, errors = [] }: Pick<Problem, 'status' | 'detail' | 'errors'>) {
    super(detail);
    this.status = status;
    this.errors = errors;
  }
}

/** 400, 413 or 422. */
export class ValidationError extends ApiError {
  override name = 'ValidationError';
}

/** 401. */
export class AuthenticationError extends ApiError {
  override name = 'AuthenticationError';
}

/** 403. */
export class PermissionError extends ApiError {
  override name = 'PermissionError';
}

/** 404. */
export class NotFoundError extends ApiError {
  override name = 'NotFoundError';
}

/** 409. */
export class ConflictError extends ApiError {
  override name = 'ConflictError';
}

/** 429. */
export class RateLimitError extends ApiError {
  override name = 'RateLimitError';
}

/** 500 and above. */
export class ServerError extends ApiError {
  override name = 'ServerError';
}

const BY_STATUS: Record<number, typeof ApiError> = {
  400: ValidationError,
  401: AuthenticationError,
  403: PermissionError,
  404: NotFoundError,
  409: ConflictError,
  413: ValidationError,
  422: ValidationError,
  429: RateLimitError,
};

export function errorFor(problem: Pick<Problem, 'status' | 'detail' | 'errors'>): ApiError {
  return new (BY_STATUS[problem.status] ?? (problem.status >= 500 ? ServerError : ApiError))(problem);
}
