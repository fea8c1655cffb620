import { registerNamespace } from '../../engine/namespaces.ts';
import { once } from '../../engine/once.ts';
import { ensureNamespaceSecret, rotateSecret } from '../../engine/secrets.ts';
import { rotationSchema } from '../../model/contract/call-schemas.ts';
import { parseDuration } from '../../model/time/duration.ts';
import { idempotencyKeyOf, idempotencyOf } from '../input.ts';
import { N, route } from '../route.ts';

export const secretRoutes = [
  route({
    name: 'getSecret',
    method: 'GET',
    path: `${N}/secret`,
    summary: "Read the namespace's signing secret",
    access: 'manage',
    reply: 'Secret',
    async handle(context, { namespace }) {
      await registerNamespace(context, namespace);
      return { secret: (await ensureNamespaceSecret(context, namespace)).secret };
    },
  }),
  route({
    name: 'rotateSecret',
    method: 'POST',
    path: `${N}/secret/rotate`,
    summary: 'Make a new signing secret. The old one also signs for the overlap',
    access: 'manage',
    idempotent: true,
    body: rotationSchema,
    reply: 'Secret',
    async handle(context, { namespace, headers, body }) {
      const overlapMs = parseDuration(body.overlap ?? '24h');
      await registerNamespace(context, namespace);
      const idempotency = idempotencyOf('rotate', idempotencyKeyOf(headers), overlapMs);
      await once(context, namespace, idempotency, (ulid) =>
        rotateSecret(context, namespace, overlapMs, ulid),
      );
      return { secret: (await ensureNamespaceSecret(context, namespace)).secret };
    },
  }),
];
