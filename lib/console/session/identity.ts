import { AuthenticationError, HookwheelClient, type Identity, UsageError } from '../../client/index.ts';

/** The key is of no use here, whatever the page. */
export class UnusableKey extends Error {}

const WRITE_ONLY: Partial<Record<Identity['role'], string>> = {
  send: 'This is a send key. It can send events but read nothing',
  pull: 'This is a pull key. It can pull deliveries but read nothing',
};

export function clientFor(apiKey: string): HookwheelClient {
  return new HookwheelClient({ url: location.origin, apiKey, retries: 1 });
}

export async function identify(apiKey: string): Promise<Identity> {
  let identity: Identity;
  try {
    identity = await clientFor(apiKey).whoami();
  } catch (cause) {
    if (cause instanceof UsageError) throw new UnusableKey(cause.message, { cause });
    throw cause;
  }
  const limit = WRITE_ONLY[identity.role];
  if (limit)
    throw new UnusableKey(`${limit}, so the console has nothing to show. Use a read, manage or root key.`);
  return identity;
}

/** What to tell the holder of a key that this error rules out. It is undefined for any other error. */
export function keyRefusal(error: unknown): string | undefined {
  if (error instanceof UnusableKey) return error.message;
  return error instanceof AuthenticationError
    ? 'That key has expired, was deleted or is not valid here.'
    : undefined;
}
