/** API keys, the signing secret, and the namespaces that they belong to. */
import type { Role } from '../../client/index.ts';
import { describeKey } from '../output/identity.ts';
import { toTheSecond } from '../output/layout.ts';
import { type LimitFlags, printList, printResult } from '../output/results.ts';
import { note } from '../output/terminal.ts';
import { addedLater, type Session } from '../session.ts';

export function list(session: Session, flags: LimitFlags): Promise<void> {
  const { client, namespace } = session;
  return printList(session, flags, {
    noun: 'key',
    read: (paging) => client.fetchKeys({ namespace, ...paging }),
    columns: {
      ID: ({ id }) => id,
      ROLE: ({ role }) => role,
      CREATED: ({ createdAt }) => toTheSecond(createdAt),
      EXPIRES: ({ expiresAt }) => toTheSecond(expiresAt ?? null),
      DESCRIPTION: ({ description }) => description,
    },
  });
}

export async function create(
  session: Session,
  { role, description, expiresIn }: { role: Role; description?: string; expiresIn?: string },
): Promise<void> {
  const { client, namespace } = session;
  const made = await client.createKey({ namespace, role, description, expiresIn });
  const until = made.expiresAt ? `, which works until ${toTheSecond(made.expiresAt)}` : '';
  printResult(session, made, made.key);
  note(
    `Made ${made.id}, a ${made.role} key for the namespace ${namespace}${until}. It cannot be shown again.`,
  );
}

export async function remove(session: Session, _flags: object, id: string): Promise<void> {
  await session.client.deleteKey({ namespace: session.namespace, id });
  printResult(session, { id }, `Deleted ${id}. It stops working within a minute.`);
}

export async function whoami(session: Session): Promise<void> {
  const identity = await session.client.whoami().catch(addedLater('whoami'));
  printResult(session, identity, `${describeKey(identity)}.`);
}

export async function showSecret(session: Session): Promise<void> {
  const reply = await session.client.getSecret({ namespace: session.namespace });
  printResult(session, reply, reply.secret);
}

export async function rotateSecret(session: Session, { overlap }: { overlap: string }): Promise<void> {
  const reply = await session.client.rotateSecret({ namespace: session.namespace, overlap });
  printResult(session, reply, reply.secret);
  note(`The old secret also signs for ${overlap}.`);
}

export function listNamespaces(session: Session, flags: LimitFlags): Promise<void> {
  return printList(session, flags, {
    noun: 'namespace',
    read: (paging) => session.client.fetchNamespaces(paging),
    columns: { ID: ({ id }) => id, CREATED: ({ createdAt }) => toTheSecond(createdAt) },
  });
}
