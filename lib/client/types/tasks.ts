import type { Method } from '../../model/contract/plugins.ts';
import type { ExecutionType, TaskStatus } from '../../model/contract/status.ts';
import type { Json } from '../json.ts';
import type {
  DelayShorthands,
  Duration,
  FieldError,
  HeaderMap,
  Named,
  Nullable,
  Optional,
  Path,
  RequestSettings,
  ShownBody,
  Time,
  Unit,
} from './common.ts';
import type { Condition, CriterionResult } from './conditions.ts';

/** A task, or with `forkId` one fork of it. */
export interface TaskRef extends Named {
  forkId?: string | null | undefined;
}

export interface TaskSettings<When = string> extends RequestSettings {
  description: string;
  /** At most 60s. @default 15s */
  requestTimeout: Duration;
  /** `order.created`, or with a final wildcard: `order.*`, `*`. */
  eventPattern: string;
  eventPatterns: readonly string[];
  forkTtl: Duration;
  repeatOverlap: 'queue' | 'skip';
  /** Match only the events that came through this source. */
  source: string;
  conditionFilter: Condition;
  /** Where the condition data holds the fork id of an event that has none. */
  forkIdPath: Path;
  /** Reads back as the next occurrence. */
  scheduledDate: When;
  repeatInterval: number;
  /** @default minutes */
  repeatUnit: Unit;
  /** 5 fields, or 6 with seconds. */
  cron: string;
  /** An IANA zone. @default UTC */
  timezone: string;
  /** Executions of any cause. @default 0, no limit */
  repeatMax: number;
  /** An event's execution puts the next occurrence one interval after it. @default true */
  rescheduleOnEvent: boolean;
  noBefore: When;
  noAfter: When;
  /** Attempts in flight: false is one at a time, and true is no limit. @default false */
  concurrency: boolean | number;
  /** Attempts a second. */
  rateLimit: number;
  /** Retries after the first attempt. @default 9 */
  retryLimit: number;
  /** @default 5s */
  retryDelay: Duration;
  /** @default 4 */
  retryFactor: number;
  /** @default 12h */
  retryMaxDelay: Duration;
  /** Failed deliveries in a row before MAX-ERRORS-REACHED; 0 means never. @default the stack's */
  maxErrors: number;
  /** Deliveries wait for a consumer instead of going to a URL. */
  pull: boolean;
  /** How long a receiver has to acknowledge. @default 30s for a pull task */
  ackTimeout: Duration;
}

/** Null clears a field. */
export interface TaskInput extends Optional<Omit<TaskSettings<Time>, 'eventPattern'> & DelayShorthands> {
  eventPattern?: string | readonly string[] | null | undefined;
  every?: Duration | null | undefined;
  requestBody?: unknown;
  /** `scheduledDate` as a duration from now. */
  delay?: Duration | null | undefined;
  /** `whsec_…`, in place of the namespace's. It does not read back. */
  signingSecret?: string | null | undefined;
}

export interface Task extends Named, Nullable<TaskSettings> {
  type: 'PRIMARY' | 'FORK';
  forkId: string | null;
  status: TaskStatus;
  /** Lists leave it out. */
  requestBody?: Json | undefined;
  createdAt: string;
  updatedAt: string;
  totalExecutions: number;
  totalSuccessfulExecutions: number;
  totalFailedExecutions: number;
  /** Failed attempts. */
  totalErrors: number;
  firstScheduledDate: string | null;
  firstExecutionDate: string | null;
  lastExecutionDate: string | null;
  lastExecutionType: ExecutionType | null;
  lastResponseStatus: number | null;
  lastResponseHeaders: HeaderMap | null;
  /** Lists leave it out. */
  lastResponseBody?: string | null | undefined;
  firstErrorDate: string | null;
  lastError: string | null;
  lastErrorDate: string | null;
  lastErrorExecutionType: ExecutionType | null;
  warnings?: FieldError[] | undefined;
}

export interface TaskFilters {
  status?: TaskStatus | readonly TaskStatus[] | undefined;
  idPrefix?: string | undefined;
  eventPattern?: string | undefined;
  /** Match the patterns that start with `eventPattern`. */
  eventPatternPrefix?: boolean | undefined;
  fromScheduledDate?: Time | undefined;
  toScheduledDate?: Time | undefined;
}

export type TaskOperation =
  | { op: 'put'; id: string; task: TaskInput }
  | { op: 'patch'; id: string; forkId?: string | undefined; task: TaskInput }
  | { op: 'delete'; id: string; forkId?: string | undefined };

/** An execution that is waiting out a delay or a debounce window. */
export interface Subtask {
  id: string;
  taskId: string;
  forkId: string | null;
  eventId: string;
  eventPattern: string | null;
  debounce: boolean;
  dueAt: string;
  createdAt: string;
}

export interface PlannedRequest extends ShownBody {
  requestUrl: string | null;
  requestMethod: Method;
  requestHeaders: HeaderMap;
}

/** What an event would do to a task. */
export interface Explanation {
  passed: boolean;
  /** Why no request would go out. */
  reason: string | null;
  forkId: string | null;
  results: CriterionResult[];
  requests: PlannedRequest[];
}
