import type { Identity } from '../../client/index.ts';
import { openInBrowser } from '../browser.ts';
import { CliError, EXIT } from '../exit.ts';
import { describeKey } from '../output/identity.ts';
import { commandLine } from '../output/command-line.ts';
import { printResult } from '../output/results.ts';
import { note } from '../output/terminal.ts';
import { addedLater, type Session } from '../session.ts';

interface ConsoleFlags {
  readonly open?: boolean;
  readonly role?: 'read' | 'manage';
  readonly expiresIn?: string;
}

interface SignIn extends Identity {
  readonly key: string;
  /** Set for a key that was made for the link. */
  readonly keyId?: string;
}

async function signInOf(session: Session, { role, expiresIn }: ConsoleFlags): Promise<SignIn> {
  const { client, namespace, key } = session;
  const own = await client.whoami().catch(addedLater('console'));
  if (role === undefined && expiresIn === undefined) {
    if (own.role !== 'send' && own.role !== 'pull') return { ...own, key };
    throw new CliError(
      `A ${own.role} key cannot use the console. Give a read, manage or root key.`,
      EXIT.failed,
    );
  }
  if (own.role !== 'root')
    throw new CliError(
      '--role and --expires-in make a new key, which only the root key may do.',
      EXIT.failed,
    );
  const made = await client.createKey({
    namespace,
    role: role ?? 'read',
    expiresIn: expiresIn ?? '1d',
    description: 'A link to the console',
  });
  return { role: made.role, namespace, expiresAt: made.expiresAt ?? null, key: made.key, keyId: made.id };
}

export async function link(session: Session, flags: ConsoleFlags): Promise<void> {
  const { key, keyId, ...identity } = await signInOf(session, flags);
  const namespace = identity.namespace ?? session.namespace;
  const page = new URL(`${session.client.url}/console`).href;
  const url = `${page}#${new URLSearchParams({ key, namespace }).toString()}`;
  const about = { ...identity, namespace, keyId };
  if (!flags.open) printResult(session, { url, ...about }, url);
  else if (await openInBrowser(url)) printResult(session, { url: page, ...about }, `Opened ${page}.`);
  else {
    if (keyId) await session.client.deleteKey({ namespace, id: keyId });
    throw new CliError('No browser opened. Leave out --open to print the link.', EXIT.failed);
  }
  if (keyId)
    note(
      `${describeKey(identity)}. To end it sooner, run: ${commandLine(['keys', 'delete', keyId], { namespace })}`,
    );
  else if (flags.open) return;
  else if (identity.role === 'root')
    note('This link holds the root key, so keep it to yourself. For somebody else, add --role read.');
  else note(`This link holds your ${identity.role} key, and works for whoever has it.`);
}
