import { route } from '../route.ts';
import { timeOrNull } from '../views/values.ts';

export const whoamiRoute = route({
  name: 'whoami',
  method: 'GET',
  path: '/v1/whoami',
  summary: "Tell the key's role, its namespace and when it expires",
  access: 'key',
  reply: 'Identity',
  handle(_context, { caller: { role, namespace = null, expiresAt } }) {
    if (role === 'public') throw new Error('whoami was reached without a key');
    return Promise.resolve({ role, namespace, expiresAt: timeOrNull(expiresAt) });
  },
});
