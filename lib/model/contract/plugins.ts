/** The deployer's own code: rules and the caller. */

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** How a body becomes a request. Without one, the method and the content type decide. */
export type BodyAs = 'json' | 'text' | 'base64' | 'query';

/** What a rule returns. A field that it leaves out stays as in the `request` that it was given. */
export interface RuleRequest<Body = unknown> {
  readonly requestUrl?: string | undefined;
  readonly requestMethod?: Method | undefined;
  /** Merged over the headers of `request`. */
  readonly requestHeaders?: Readonly<Record<string, string>> | undefined;
  readonly requestBody?: Body;
  /** A `text` or `base64` in `request` is kept only for a body that is still a string. */
  readonly requestBodyAs?: BodyAs | undefined;
}

export interface RuleInput<Body = unknown> {
  /** The task's or fork's current fields, defaults included. */
  readonly task: {
    readonly namespace: string;
    readonly id: string;
    readonly forkId: string | null;
    readonly [field: string]: unknown;
  };
  /** Null for a scheduled execution. */
  readonly event: {
    readonly id: string;
    readonly eventPattern: string | null;
    readonly source: string | null;
    readonly createdAt: string;
    readonly requestBody: unknown;
    readonly conditionData: unknown;
  } | null;
  /** What would be sent without this rule. A pull task may have no URL. */
  readonly request: {
    readonly requestUrl: string | undefined;
    readonly requestMethod: Method;
    readonly requestHeaders: Readonly<Record<string, string>>;
    readonly requestBody: Body;
    readonly requestBodyAs?: BodyAs | undefined;
  };
}

/** Turns one request into any number, each of which becomes a delivery. It has 5 s. */
export type Rule<Body = unknown> = (
  input: RuleInput<Body>,
) => Promise<readonly RuleRequest[]> | readonly RuleRequest[];

export interface CallerRequest {
  readonly url: string;
  readonly method: Method;
  /** Names are in lower case. The signature is already here, so a changed body no longer verifies. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  readonly namespace: string;
  readonly taskId: string;
  /** Aborts when the task's `requestTimeout` is up. */
  readonly signal: AbortSignal;
}

export interface CallerResponse {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly body?: string | undefined;
}

/** Wraps every attempt. Throwing fails the attempt, which is then retried. */
export type Caller = (
  request: CallerRequest,
  send: (request: CallerRequest) => Promise<CallerResponse>,
) => Promise<CallerResponse>;
