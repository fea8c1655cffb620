/** The work that a sample catches under way. Each task has its own path at the receiver, and each body a label. */
import { hash } from 'node:crypto';
import type { AwsCall } from '../../../lib/local/index.ts';
import type { Api, ApiResponse } from '../../support/api.ts';
import type { Receiver } from '../../support/receiver.ts';
import { eventually, never } from '../../support/wait.ts';
import { type Handed, NAMESPACE } from './sample.ts';

export interface Stage {
  readonly api: Api;
  readonly receiver: Receiver;
  /** From here on, no matching call of a function is answered. Resolves at the first. */
  readonly hold: (matches: (call: AwsCall, input: string) => boolean) => Promise<void>;
}

/** Text that does not compress to less than 32 bytes a block. */
function noise(blocks: number): string {
  return Array.from({ length: blocks }, (_, index) => hash('sha256', String(index), 'base64url')).join('');
}

export const BUCKET_TEXT = noise(70);
export const LONG_HEADER = noise(36);
export const SOURCE_TOKEN = 'the-token-of-the-sample';
export const KEYED_EVENT = { eventPattern: 'done', requestBody: { label: 'keyed' } };
export const IDEMPOTENCY_KEY = { headers: { 'idempotency-key': 'order-1' } };

/** One more than a clean-up does in a page. */
const DOOMED_FORKS = 51;

async function accepted(call: Promise<ApiResponse>): Promise<any> {
  const { status, text, body } = await call;
  if (status >= 300) throw new Error(`The API answered ${status}: ${text}`);
  return body;
}

function define(api: Api, id: string, fields: object = {}): Promise<unknown> {
  const target = 'pull' in fields ? {} : { requestUrl: `http://receiver.invalid/${id}` };
  const cause = 'requestBody' in fields || 'source' in fields ? {} : { eventPattern: id };
  return accepted(api.put(`/tasks/${id}`, { ...target, ...cause, ...fields }));
}

export function send(api: Api, eventPattern: string, label: string, fields: object = {}): Promise<any> {
  return accepted(api.post('/events', { eventPattern, requestBody: { label }, ...fields }));
}

function listed(api: Api, path: string, count: number, where = (_item: any) => true): Promise<any[]> {
  return eventually(async () => {
    const items = (await accepted(api.get(path))).items.filter(where);
    if (items.length !== count) throw new Error(`${path} lists ${items.length} items, not ${count}`);
    return items;
  });
}

function deliveries(api: Api, taskId: string, status: string, count: number): Promise<any[]> {
  return listed(api, `/deliveries?taskId=${taskId}&status=${status}`, count);
}

async function finishedWork({ api }: Stage): Promise<Pick<Handed, 'keyedEventId'>> {
  await define(api, 'done');
  const { id } = await accepted(api.post('/events', KEYED_EVENT, IDEMPOTENCY_KEY));
  await define(api, 'counted', { repeatMax: 2 });
  await send(api, 'counted', 'first');
  await define(api, 'halted');
  await send(api, 'halted', 'gone');
  await listed(api, '/tasks?status=MAX-ERRORS-REACHED', 1);
  await send(api, 'halted', 'skipped');
  await accepted(api.put('/sources/partner', { provider: 'token', query: 'token', secret: SOURCE_TOKEN }));
  await define(api, 'sourced', { source: 'partner' });
  await api.root.post(`/v1/in/${NAMESPACE}/partner?token=wrong`, {}, { key: null });
  await deliveries(api, 'done', 'SUCCEEDED', 1);
  await deliveries(api, 'counted', 'SUCCEEDED', 1);
  await deliveries(api, 'halted', 'SKIPPED', 1);
  return { keyedEventId: id };
}

/** A wait of 10 minutes is a message, and a longer one a schedule. */
async function timedWork({ api }: Stage): Promise<void> {
  await define(api, 'soon', { delay: '10m', requestBody: { label: 'once' } });
  const hourly = { repeatInterval: 1, repeatUnit: 'hours', repeatMax: 2, requestBody: { label: 'tick' } };
  await define(api, 'hourly', { ...hourly, requestHeaders: { 'x-long': LONG_HEADER } });
  await define(api, 'delayed', { eventDelayValue: 90 });
  await send(api, 'delayed', 'large', { requestBody: { label: 'large', text: BUCKET_TEXT } });
  await define(api, 'debounced', { eventDelayValue: 10, eventDelayDebounce: true });
  await send(api, 'debounced', 'replaced');
  const last = await send(api, 'debounced', 'last');
  await define(api, 'retrying', { retryDelay: '1s', retryFactor: 100, ruleId: 'split', concurrency: true });
  const requests = [{ requestBody: { label: 'one' } }, { requestBody: { label: 'two' } }];
  await send(api, 'retrying', 'both', { requestBody: { requests } });
  await listed(api, '/tasks/delayed/subtasks', 1);
  await listed(api, '/tasks/debounced/subtasks', 1, ({ eventId }) => eventId === last.id);
  await listed(
    api,
    '/deliveries?taskId=retrying&status=PENDING',
    2,
    ({ attemptCount }) => attemptCount === 2,
  );
}

/** In each of these lanes an attempt holds the only slot, and others wait for it. */
async function heldSlots({ api, receiver }: Stage): Promise<Pick<Handed, 'pulled' | 'ackPath'>> {
  await define(api, 'pulled', { pull: true, ackTimeout: '1h' });
  await send(api, 'pulled', 'open');
  const [{ id, receipt }] = (await accepted(api.post('/tasks/pulled/pull', { wait: '20s' }))).items;
  await accepted(api.post('/tasks/pulled/trigger', { requestBody: { label: 'offered' } }));
  await send(api, 'pulled', 'offered by a fork', { forkId: 'eu' });
  await deliveries(api, 'pulled', 'PENDING', 2);

  const fill = async (taskId: string, fields: object): Promise<Record<string, string>> => {
    await define(api, taskId, fields);
    await send(api, taskId, 'holder');
    const [{ headers }] = await receiver.waitFor(1, { where: ({ url }) => url === `/${taskId}` });
    await send(api, taskId, 'parked 1');
    await send(api, taskId, 'parked 2');
    await deliveries(api, taskId, 'PENDING', 2);
    return headers;
  };
  const headers = await fill('acked', { ackTimeout: '1h' });
  // `ackTimeout` lengthens the lease, so that a slow test still finds the slot held.
  await fill('died', { requestTimeout: '60s', ackTimeout: '10m' });
  return { pulled: { id, receipt }, ackPath: new URL(headers['hookwheel-ack-url'] ?? '').pathname };
}

async function forksToCleanUp({ api }: Stage): Promise<void> {
  // The retry is so far off that only the clean-up can cancel it.
  await define(api, 'doomed', { retryDelay: '12h' });
  const forkIds = Array.from({ length: DOOMED_FORKS }, (_, index) => `fork-${index}`);
  const events = forkIds.map((forkId) => ({ eventPattern: 'doomed', forkId, forkOnly: true }));
  await accepted(api.post('/batch/events', { events }));
  await listed(api, '/tasks/doomed/forks?limit=100', DOOMED_FORKS);
  // The events that made the forks would be half of the sample.
  await accepted(api.delete('/logs'));
  // This fork's key sorts last, which leaves it for the second page.
  await send(api, 'doomed', 'void', { forkId: 'fork-25' });
  await listed(api, '/deliveries?status=PENDING', 1, ({ attemptCount }) => attemptCount === 1);
}

/** Each of these is stopped at a call, so that its message stays in the queue. */
async function interruptedWork({ api, hold }: Stage): Promise<void> {
  const readsForks = (call: AwsCall, input: string, taskId: string): boolean =>
    call.function === 'trigger' && call.action === 'Query' && input.includes(`FORK#${NAMESPACE}#${taskId}#`);
  let pages = 0;
  const secondPage = hold((call, input) => readsForks(call, input, 'doomed') && ++pages > 1);
  await accepted(api.delete('/tasks/doomed'));
  await secondPage;

  const broadcast = hold((call, input) => readsForks(call, input, 'forked'));
  await send(api, 'forked', 'broadcast');
  await broadcast;
  await deliveries(api, 'forked', 'SUCCEEDED', 1);

  const [failed] = await deliveries(api, 'replanned', 'FAILED', 1);
  const replan = hold((call) => call.function === 'trigger');
  await accepted(api.post(`/deliveries/${failed.id}/retry`));
  await replan;
  await send(api, 'done', 'queued');
}

async function workToInterrupt({ api }: Stage): Promise<void> {
  await define(api, 'forked');
  await send(api, 'forked', 'none', { forkId: 'eu', forkOnly: true });
  await listed(api, '/tasks/forked/forks', 1);
  await accepted(api.patch('/tasks/forked?forkId=eu', { requestUrl: 'http://receiver.invalid/forked-eu' }));
  await define(api, 'replanned', { ruleId: 'throws' });
  await send(api, 'replanned', 'mended');
  await deliveries(api, 'replanned', 'FAILED', 1);
  await accepted(api.patch('/tasks/replanned', { ruleId: null }));
}

export async function startWork(stage: Stage): Promise<Handed> {
  const { api, receiver } = stage;
  const answers: Record<string, number> = { '/halted': 410, '/retrying': 503, '/doomed': 503, '/acked': 202 };
  receiver.handle(({ url }) => (url === '/died' ? never() : answers[url]));
  await forksToCleanUp(stage);
  const finished = await finishedWork(stage);
  await workToInterrupt(stage);
  await timedWork(stage);
  const { key: sendKey } = await accepted(api.post('/keys', { role: 'send' }));
  const { secret: signingSecret } = await accepted(api.get('/secret'));
  const held = await heldSlots(stage);
  await interruptedWork(stage);
  return { sendKey, signingSecret, ...finished, ...held };
}
