export type { BodyAs, Method } from '../model/contract/plugins.ts';
export type { DeliveryStatus, ExecutionType, Role, TaskStatus } from '../model/contract/status.ts';
export type { Bulk, BulkResult, Selection } from './bulk.ts';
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
export type * from './types/access.ts';
export type * from './types/common.ts';
export type * from './types/conditions.ts';
export type * from './types/deliveries.ts';
export type * from './types/events.ts';
export type * from './types/tasks.ts';
export { type ReceivedWebhook, type VerifiedWebhook, verifyWebhook } from './verify.ts';
