export const TASK_STATUSES = [
  'ACTIVE',
  'PROCESSING',
  'DISABLED',
  'PAUSED',
  'MAX-REPEAT-REACHED',
  'MAX-ERRORS-REACHED',
] as const;
export type TaskStatus = (typeof TASK_STATUSES)[number];

export const DELIVERY_STATUSES = [
  'PENDING',
  'RUNNING',
  'SUCCEEDED',
  'FAILED',
  'CANCELLED',
  'SKIPPED',
] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

export function isFinished(status: DeliveryStatus): boolean {
  return status !== 'PENDING' && status !== 'RUNNING';
}

export type ExecutionType = 'EVENT' | 'SCHEDULED';

export const ROLES = ['manage', 'send', 'pull'] as const;
export type Role = (typeof ROLES)[number];
