/** What a task with `batch` sends. These are aliases, not interfaces, so that a `Json` can be cast to them. */
import type { Json } from './values.ts';

/** The body of a batch, unless a rule or a transform has changed it. `Body` is the type of an event's data. */
export type BatchBody<Body = Json> = {
  /** Oldest first. */
  events: BatchBodyEvent<Body>[];
};

export type BatchBodyEvent<Body = Json> = {
  id: string;
  /** The event's name. It is null for an event that was sent to the task without one. */
  eventPattern: string | null;
  createdAt: string;
  /** The event's data, which is null if it had no body. It is left out where there is `bodyBase64`. */
  body?: Body;
  /** The bytes of a body that is not data. */
  bodyBase64?: string;
};
