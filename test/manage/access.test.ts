import { newApiKey } from '../../lib/api/auth.ts';
import { ALL_ROUTES } from '../../lib/api/routes/index.ts';
import { sha256 } from '../../lib/model/stored/ids.ts';
import { listAll, listed, putTask, send } from '../fixtures/steps.ts';
import { type Api, describe, eventually, expect, test } from '../support/index.ts';

const N = '/v1/namespaces/{namespace}';
const ROLES = ['manage', 'send', 'pull', 'read'];

/** Written from the contract, not from the routes' own `access`. Any other route is for `manage`. */
function rolesFor(method: string, path: string): string[] | 'anyone' | 'any key' {
  const route = `${method} ${path.replace(N, 'N')}`;
  if (/ \/(health|openapi\.json|v1\/(in|ack|nack)\/.*)$/.test(route)) return 'anyone';
  if (route === 'GET /v1/whoami') return 'any key';
  if (/ (\/v1\/namespaces|N\/keys.*)$/.test(route)) return [];
  if (/^POST N\/(events|batch\/events|tasks\/\{id\}\/trigger)$/.test(route)) return ['manage', 'send'];
  if (/^POST N\/(tasks\/\{id\}\/pull|deliveries\/\{id\}\/n?ack)$/.test(route)) return ['manage', 'pull'];
  return method === 'GET' && route !== 'GET N/secret' ? ['manage', 'read'] : ['manage'];
}

const newKey = async (api: Api, role: string): Promise<string> =>
  (await api.post('/keys', { role })).body.key;

describe.concurrent('keys', () => {
  test('open exactly the routes that their role allows', async ({ api }) => {
    const own = await Promise.all(ROLES.map((role) => newKey(api, role)));
    const foreign = await newKey(api.inNamespace(`${api.namespace}-2`), 'manage');
    const altered = own[0]!.slice(0, -1) + (own[0]!.endsWith('a') ? 'b' : 'a');

    for (const { method, path } of ALL_ROUTES) {
      const url = path.replace('{namespace}', api.namespace).replace(/\{\w+\}/g, 'x');
      const outcomes = await Promise.all(
        [null, 'wrong', altered, foreign, ...own, api.key].map(async (key) => {
          const { status } = await api.root.request(method, url, undefined, { key });
          return status === 401 || status === 403 || status >= 500 ? status : 'in';
        }),
      );

      const roles = rolesFor(method, path);
      expect(outcomes, `${method} ${path}`).toEqual(
        roles === 'anyone'
          ? outcomes.map(() => 'in')
          : roles === 'any key'
            ? outcomes.map((_, index) => (index < 3 ? 401 : 'in'))
            : [401, 401, 401, 403, ...ROLES.map((role) => (roles.includes(role) ? 'in' : 403)), 'in'],
      );
    }
  });

  test.for([
    { requestUrl: 'https://hooks.example' },
    { requestMethod: 'GET' },
    { ruleId: 'wrap' },
    { requestHeaders: { Host: 'other' } },
    { requestHeaders: { Authorization: 'Bearer x' } },
  ])('with the role send may not set %j', async (fields, { api }) => {
    const sender = api.withKey(await newKey(api, 'send'));
    const event = { eventPattern: 'e', ...fields };

    expect((await sender.post('/events', event)).status).toBe(403);
    expect((await sender.post('/tasks/t/trigger', event)).status).toBe(403);
    expect((await sender.post('/batch/events', { events: [event] })).body.items).toMatchObject([
      { status: 403 },
    ]);
    expect(await listAll(api, '/events')).toEqual([]);
  });

  test('that have expired are refused at once, though they are cached, and leave the list', async ({
    api,
  }) => {
    const lasting = (await api.post('/keys', { role: 'send', expiresIn: '1 day' })).body;
    const brief = (await api.post('/keys', { role: 'manage', expiresIn: '1s' })).body;
    const use = (key: string) =>
      Promise.all([api.root.get('/v1/whoami', { key }), api.post('/events', { eventPattern: 'e' }, { key })]);
    expect(Date.parse(brief.expiresAt) - Date.parse(brief.createdAt)).toBe(1000);
    await use(brief.key);

    await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(brief.expiresAt)));

    const refusal = { status: 401, body: { detail: `This API key expired at ${brief.expiresAt}.` } };
    expect(await use(brief.key)).toMatchObject([refusal, refusal]);
    expect(await use(lasting.key)).toMatchObject([
      { body: { role: 'send', namespace: api.namespace, expiresAt: lasting.expiresAt } },
      { status: 202 },
    ]);
    expect(await listed(api, '/keys', 1)).toMatchObject([{ id: lasting.id, expiresAt: lasting.expiresAt }]);
    expect((await api.root.get('/v1/whoami')).body).toEqual({
      role: 'root',
      namespace: null,
      expiresAt: null,
    });
    for (const expiresIn of ['999ms', '0', 60, 'soon'])
      expect((await api.post('/keys', { role: 'read', expiresIn })).body.errors).toMatchObject([
        { path: 'expiresIn' },
      ]);
  });

  test('that expire match nothing in a release that would not end them', () => {
    const ulid = '0'.repeat(26);
    const [lasting, expiring] = [newApiKey(ulid), newApiKey(ulid, 1)];

    expect(lasting.hash).toBe(sha256(lasting.key));
    expect(expiring.hash).not.toBe(sha256(expiring.key));
  });

  test('are shown once, and stop working within a minute of deletion', async ({ ownStack }) => {
    const stack = await ownStack();
    const { api } = stack;
    const { id, key } = (await api.post('/keys', { role: 'Manage' })).body;
    expect((await api.get('/tasks', { key })).status).toBe(200);
    expect((await api.get('/keys')).text).not.toContain(key);
    expect(await listAll(api.root, '/v1/namespaces')).toMatchObject([{ id: api.namespace }]);
    expect((await api.inNamespace('other').delete(`/keys/${id}`)).status).toBe(404);

    expect((await api.delete(`/keys/${id}`)).status).toBe(204);
    await stack.advanceClock(60_000);

    expect((await api.get('/tasks', { key })).status).toBe(401);
  });
});

test('no id, pattern or cursor reaches into another namespace or task', async ({ api, receiver }) => {
  const other = api.inNamespace(api.namespace.slice(0, -1));
  await putTask(api, receiver, 't', { eventPattern: '*' });
  await putTask(api, receiver, 't2');
  const eventId = await send(api, 'e', { forkId: 'f' });
  const [{ id }] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
  const { cursor } = (await api.get('/tasks?limit=1')).body;

  await send(other, 'e', { eventPatternPrefix: true });
  const replies = await Promise.all([
    ...['/tasks/t', `/events/${eventId}`, `/events/${eventId}/body`, `/deliveries/${id}`].map((path) =>
      other.get(path),
    ),
    other.post(`/deliveries/${id}/retry`),
    other.post(`/events/${eventId}/replay`),
    other.get(`/tasks/..%2F..%2F${api.namespace}%2Ftasks%2Ft`),
    api.get('/tasks/t2?forkId=f'),
    api.get('/tasks/t%23f'),
  ]);

  expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 404));
  expect((await other.get(`/tasks?cursor=${cursor}`)).body.errors).toMatchObject([{ path: 'cursor' }]);
  for (const path of ['/tasks', '/forks', '/deliveries?taskId=t', `/deliveries?eventId=${eventId}`]) {
    expect(await listAll(other, path)).toEqual([]);
  }
  await other.delete('/tasks');
  await other.delete('/logs');
  await listed(api, '/tasks', 2);
  await listed(api, '/deliveries', 1);
});
