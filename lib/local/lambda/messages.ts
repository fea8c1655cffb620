/** What passes between the host and a function's thread. Payloads are JSON text, as on Lambda. */

/** Each way, for a synchronous invocation. */
export const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

export interface RuntimeSettings {
  /** The handler's module, as a file URL. */
  readonly module: string;
  readonly exportName: string;
  readonly arn: string;
  readonly clockOffsetMs: number;
}

export type Command =
  | {
      readonly kind: 'invoke';
      readonly event: string;
      readonly timeoutMs: number;
      readonly clientContext: string | undefined;
    }
  | { readonly kind: 'shift-clock'; readonly ms: number }
  | { readonly kind: 'ping' };

export type Outcome =
  | { readonly result: string }
  /** `thrown` is what Lambda tells a caller of an error that the handler threw. */
  | {
      readonly error: string;
      readonly thrown?: { readonly errorType: string; readonly errorMessage: string };
    };

export type Numbered<T> = T & { readonly id: number };
