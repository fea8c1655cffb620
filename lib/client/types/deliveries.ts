import type { Method } from '../../model/contract/plugins.ts';
import type { DeliveryStatus, ExecutionType } from '../../model/contract/status.ts';
import type { HeaderMap, Named, Period, ShownBody } from './common.ts';

export interface Attempt {
  number: number;
  startedAt: string;
  durationMs: number | null;
  responseStatus: number | null;
  responseHeaders: HeaderMap | null;
  /** Cut to 4 KB. Lists leave it out. */
  responseBody?: string | null | undefined;
  error: string | null;
}

export interface Delivery extends Named, ShownBody {
  taskId: string;
  forkId: string | null;
  eventId: string | null;
  eventPattern: string | null;
  executionType: ExecutionType;
  status: DeliveryStatus;
  reason: string | null;
  dueAt: string | null;
  createdAt: string;
  requestUrl: string | null;
  requestMethod: Method;
  requestHeaders?: HeaderMap | undefined;
  attemptCount: number;
  /** A list gives only the latest. */
  attempts: Attempt[];
}

export interface DeliveryFilters extends Period {
  taskId?: string | undefined;
  forkId?: string | undefined;
  eventId?: string | undefined;
  status?: DeliveryStatus | readonly DeliveryStatus[] | undefined;
}

/** An attempt that stays open until it is acknowledged, or its task's `ackTimeout` is up. */
export interface PulledDelivery {
  id: string;
  receipt: string;
  method: Method;
  /** Signed, as a receiver at a URL would get them. */
  headers: HeaderMap;
  /** For GET and DELETE, the object body as a query string. */
  query: string | null;
  bodyBase64: string;
}

export interface Receipt extends Named {
  receipt: string;
}

export interface Settled {
  id: string;
  status: DeliveryStatus;
}
