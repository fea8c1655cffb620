/** Apart from the other errors, which hold the API's types, because the JSON code beneath those throws one. */

/** Everything that the client throws, but for the reason of an aborted signal. */
export class HookwheelError extends Error {
  override name = 'HookwheelError';
}

/** The call could not be made as written. Nothing was sent. */
export class UsageError extends HookwheelError {
  override name = 'UsageError';
}
