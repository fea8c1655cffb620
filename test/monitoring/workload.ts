/** Takes one stack through every outcome that is logged or counted, with a marker in all that is private. */
import { HOUR } from '../../lib/model/time/duration.ts';
import { eventually, expect, type OwnStack, type Receiver } from '../support/index.ts';

export const PRIVATE = 'hunter2';

export interface Workload {
  readonly eventIds: Readonly<Record<'paid' | 'doomed' | 'skipped' | 'retried' | 'faulted', string>>;
  readonly signingSecret: string;
  readonly sendKey: string;
}

/** What the functions have printed, each line parsed. */
export function printed({ logs }: OwnStack): any[] {
  return logs.map(({ text }) => JSON.parse(text));
}

export async function runWorkload(stack: OwnStack, receiver: Receiver): Promise<Workload> {
  const { api } = stack;
  const sendKey = (await api.post('/keys', { role: 'send' })).body.key;
  const put = async (id: string, settings: object = {}) => {
    const { status } = await api.put(`/tasks/${id}`, {
      eventPattern: id,
      requestUrl: `${receiver.url.replace('//', `//user:${PRIVATE}@`)}/${PRIVATE}/${id}?q=${PRIVATE}`,
      requestHeaders: { 'x-plain': PRIVATE },
      requestBody: { own: PRIVATE },
      ...settings,
    });
    expect(status).toBe(201);
  };
  /** Answers the event's id once a line with that id shows the status. */
  const send = async (eventPattern: string, status: string, fields: object = {}): Promise<string> => {
    const event = { eventPattern, requestBody: { card: PRIVATE }, ...fields };
    const { id } = (await api.withKey(sendKey).post('/events', event)).body;
    await eventually(() =>
      expect(printed(stack)).toContainEqual(expect.objectContaining({ eventId: id, status })),
    );
    return id;
  };
  const untilIdle = () =>
    eventually(async () => expect((await stack.queues()).flatMap(({ messages }) => messages)).toEqual([]));
  let isDown = true;
  receiver.handle(({ url }, response) => {
    if (url.includes('/retried')) response.destroy();
    const fails = url.includes('/doomed') || (url.includes('/outage') && isDown);
    return { status: fails ? 500 : 200, headers: { 'x-reply': PRIVATE }, body: PRIVATE };
  });

  await Promise.all([
    put('paid'),
    put('picky', { eventPattern: 'retried', conditionFilter: { path: 'card', operator: 'IS-EMPTY' } }),
    put('doomed', { retryLimit: 0, maxErrors: 1 }),
    put('retried', { retryDelay: '1h' }),
    put('outage', { retryDelay: '1h', breaker: { failures: 2, cooldown: '1h' } }),
  ]);
  const [paid, doomed, retried] = await Promise.all([
    send('paid', 'SUCCEEDED', { forkId: 'ann' }),
    send('doomed', 'FAILED'),
    send('retried', 'PENDING'),
  ]);
  await eventually(async () =>
    expect((await api.get('/tasks/doomed')).body.status).toBe('MAX-ERRORS-REACHED'),
  );
  const skipped = await send('doomed', 'SKIPPED');
  await api.post('/batch/cancel', { eventId: retried });

  const breakerSays = (opened: boolean) =>
    eventually(() => expect(printed(stack)).toContainEqual(expect.objectContaining({ opened })));
  await Promise.all([send('outage', 'PENDING'), send('outage', 'PENDING')]);
  await breakerSays(true);
  // A message that is in hand as the clock moves would come again.
  await untilIdle();
  isDown = false;
  await stack.advanceClock(2 * HOUR);
  await breakerSays(false);
  await eventually(async () =>
    expect((await api.get('/deliveries?taskId=outage&status=SUCCEEDED')).body.items).toHaveLength(2),
  );
  await untilIdle();

  await stack.fail({
    function: 'trigger',
    action: 'SendMessageBatch',
    when: 'before',
    effect: 'deny',
    times: 1,
  });
  const faulted = await send('paid', 'SUCCEEDED', { forkId: 'ann' });

  await stack.fail({ function: 'api', action: 'CreateSchedule', when: 'before', effect: 'deny', times: 1 });
  await put('tomorrow', { eventPattern: null, delay: '1d' });

  await api.put('/sources/shop', { provider: 'token', secret: `${PRIVATE}-${PRIVATE}-${PRIVATE}` });
  const inbound = await api.root.post(`/v1/in/${api.namespace}/shop?token=${PRIVATE}`, PRIVATE, {
    key: PRIVATE,
  });
  const unreadable = await api.post('/events', `{"${PRIVATE}`);
  expect([inbound.status, unreadable.status]).toEqual([401, 400]);

  await stack.sweep();
  const signingSecret = (await api.get('/secret')).body.secret;
  // Metrics are printed as an invocation ends, and a stop waits for those under way.
  await untilIdle();
  await stack.stop();
  return { eventIds: { paid, doomed, skipped, retried, faulted }, signingSecret, sendKey };
}
