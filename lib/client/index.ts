export type { BodyAs, Method } from '../model/contract/plugins.ts';
export type { DeliveryStatus, ExecutionType, Role, TaskStatus } from '../model/contract/status.ts';
export type { Bulk, BulkResult } from './bulk.ts';
export { HookwheelClient } from './client.ts';
export {
  ApiError,
  AuthenticationError,
  ConflictError,
  ConnectionError,
  HookwheelError,
  NotFoundError,
  PermissionError,
  RateLimitError,
  ServerError,
  TimeoutError,
  UsageError,
  ValidationError,
  VerificationError,
} from './errors.ts';
export { type Json, JsonNumber, parseJson, stringifyJson } from './json.ts';
export type { Listing } from './listing.ts';
export type { ClientOptions } from './options.ts';
export type * from './types/batch.ts';
export type * from './types/calls.ts';
export type * from './types/generated.ts';
export type * from './types/parts.ts';
export type { Duration, HeaderMap, Path, Time } from './types/values.ts';
export { type ReceivedWebhook, type VerifiedWebhook, verifyWebhook } from './verify.ts';
