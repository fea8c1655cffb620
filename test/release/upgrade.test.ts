import { readdirSync } from 'node:fs';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll } from 'vitest';
import { MINUTE, SECOND } from '../../lib/model/time/duration.ts';
import { describe, eventually, expect, type OwnStack, scratchFolder, test } from '../support/index.ts';
import { Receiver } from '../support/receiver.ts';
import { readReplies } from './sample/replies.ts';
import { NAMESPACE, readSample, type Sample, SAMPLES, writeCaller } from './sample/sample.ts';
import { restoreData, restoreMessages, restoreSchedules } from './sample/storage.ts';
import { BUCKET_TEXT, IDEMPOTENCY_KEY, KEYED_EVENT, LONG_HEADER, send, SOURCE_TOKEN } from './sample/work.ts';

const RELEASED_KINDS =
  'ATTEMPT CHORE DEFINITION DELIVERY EVENT FORK KEY MATCH NAMESPACE ONCE PLAN REJECTION SECRET SLOT SOURCE STATS SUBTASK TASK';
const RELEASED_MESSAGES = 'chore delivery event forks head replan slot subtask';

/** What the receiver gets after the upgrade, by task. The labels `new` are of events that are sent after it. */
const OWED = {
  acked: ['new', 'parked 1', 'parked 2'],
  counted: ['new'],
  debounced: ['last'],
  delayed: ['large'],
  died: ['holder', 'new', 'parked 1', 'parked 2'],
  done: ['new', 'queued'],
  'forked-eu': ['broadcast'],
  hourly: ['tick', 'tick'],
  replanned: ['mended'],
  retrying: ['one', 'two'],
  soon: ['once'],
  sourced: ['new'],
};

const receiver = new Receiver();
let caller: string;
beforeAll(async () => void (caller = writeCaller(scratchFolder(), (await receiver.start()).url)));
afterAll(() => receiver.stop());

const typeOf = ({ body }: { body: string }): string => JSON.parse(body).type;
const distinct = (names: string[]): string[] => [...new Set(names)];

function received(): Record<string, string[]> {
  const byTask = Map.groupBy(receiver.requests, ({ url }) => url.slice(1));
  return Object.fromEntries(
    [...byTask].map(([id, own]) => [id, own.map(({ body }): string => body.label).sort()]),
  );
}

/** The clock may move only when no attempt is under way, since that one would lose its lease. */
function quiet(stack: OwnStack): Promise<void> {
  return eventually(async () => {
    const messages = (await stack.queues()).flatMap((queue) => queue.messages);
    expect(messages.filter(({ delayedUntil = 0 }) => delayedUntil < stack.now() + 5 * SECOND)).toEqual([]);
  });
}

async function useWhatWasSetUp(stack: OwnStack, { handed }: Sample): Promise<void> {
  const api = stack.api.inNamespace(NAMESPACE);
  const repeated = await api.post('/events', KEYED_EVENT, IDEMPOTENCY_KEY);
  expect(repeated.body).toMatchObject({ id: handed.keyedEventId, duplicate: true });
  for (const name of ['done', 'acked', 'died', 'halted', 'counted', 'counted'])
    await send(api.withKey(handed.sendKey), name, 'new');
  await api.root.post(`/v1/in/${NAMESPACE}/partner?token=${SOURCE_TOKEN}`, { label: 'new' }, { key: null });
}

async function checkHeldSlots(stack: OwnStack, { handed }: Sample): Promise<void> {
  const api = stack.api.inNamespace(NAMESPACE);
  const pullAndAck = async (wait?: string): Promise<string[]> => {
    const { items } = (await api.post('/tasks/pulled/pull', { wait })).body;
    for (const { id, receipt } of items) await api.post(`/deliveries/${id}/ack`, { receipt });
    return items.map(({ bodyBase64 }: any) => JSON.parse(atob(bodyBase64)).label);
  };
  expect(await pullAndAck('20s')).toEqual(['offered by a fork']);
  expect(await pullAndAck()).toEqual([]);
  expect(received()).not.toHaveProperty('acked');
  expect(received()).not.toHaveProperty('died');

  const { id, receipt } = handed.pulled;
  expect((await api.post(`/deliveries/${id}/ack`, { receipt })).status).toBeLessThan(300);
  expect((await api.root.post(handed.ackPath, undefined, { key: null })).status).toBeLessThan(300);

  expect(await pullAndAck('20s')).toEqual(['offered']);
  await eventually(() => expect(received().acked).toEqual(OWED.acked));
}

async function checkAllFinished(stack: OwnStack, { handed }: Sample): Promise<void> {
  const api = stack.api.inNamespace(NAMESPACE);
  const requestTo = (path: string) => receiver.requests.find(({ url }) => url === path);
  expect(received()).toEqual(OWED);
  expect(requestTo('/delayed')?.body.text).toBe(BUCKET_TEXT);
  expect(requestTo('/hourly')?.headers['x-long']).toBe(LONG_HEADER);
  expect(requestTo('/retrying')?.headers['hookwheel-attempt']).toBe('3');
  for (const { headers, text } of receiver.requests) {
    const signedAt = new Date(Number(headers['webhook-timestamp']) * SECOND);
    const signature = new Webhook(handed.signingSecret).sign(headers['webhook-id'] ?? '', signedAt, text);
    expect(headers['webhook-signature']).toBe(signature);
  }
  const { items } = (await api.get('/deliveries?limit=1000')).body;
  const others = items.filter(({ status }: any) => status !== 'SUCCEEDED');
  expect(others.map(({ taskId, status }: any) => `${taskId} ${status}`).sort()).toEqual([
    'doomed CANCELLED',
    'halted FAILED',
    'halted SKIPPED',
    'halted SKIPPED',
  ]);
  expect((await api.get('/tasks/done')).body).toMatchObject({ totalExecutions: 3 });
  expect(await stack.deadLetters()).toEqual([]);
  expect(stack.logs.filter(({ text }) => text.includes('"level":"ERROR"'))).toEqual([]);
}

describe.each(readdirSync(SAMPLES))('the sample %s', (name) => {
  const sample = readSample(name);

  test('has every kind of item and of message that was released', () => {
    const kinds = [...sample.tasks, ...sample.logs].map(({ pk }) => pk.split('#')[0]);

    expect(distinct(kinds)).toEqual(expect.arrayContaining(RELEASED_KINDS.split(' ')));
    expect(distinct(sample.messages.map(typeOf))).toEqual(
      expect.arrayContaining(RELEASED_MESSAGES.split(' ')),
    );
    expect(distinct(sample.schedules.map(({ queue }) => queue)).sort()).toEqual(['deliveries', 'events']);
    expect(sample.objects).not.toEqual([]);
    expect(sample.tasks.filter(({ pk, after }) => pk.startsWith('CHORE#') && after)).toHaveLength(1);
  });

  // Each way by itself, so that neither makes up for what the other cannot read.
  test.for([
    { by: 'its own wake-ups', sweeps: false },
    { by: 'the sweeper, if its wake-ups are lost', sweeps: true },
  ])('is read whole, and its work is finished once by $by', async ({ sweeps }, { ownStack }) => {
    receiver.requests.length = 0;
    const stack = await ownStack({
      caller,
      autoSweep: false,
      clockOffsetMs: sample.takenAt - Date.now() - 30 * MINUTE,
    });
    await stack.advanceClock(sample.takenAt - stack.now());
    const pass = async (ms: number): Promise<void> => {
      await stack.advanceClock(ms);
      await quiet(stack);
      if (sweeps) await stack.sweep();
      await quiet(stack);
    };

    await restoreData(stack, sample);
    expect(await readReplies(stack.api.inNamespace(NAMESPACE))).toMatchObject(sample.replies);

    const isEvent = (message: { body: string }): boolean => ['event', 'forks'].includes(typeOf(message));
    await restoreMessages(stack, sweeps ? sample.messages.filter(isEvent) : sample.messages);
    await restoreSchedules(stack, sweeps ? [] : sample.schedules);
    await useWhatWasSetUp(stack, sample);
    await quiet(stack);
    await pass(MINUTE);
    await checkHeldSlots(stack, sample);
    await quiet(stack);
    for (const minutes of [15, 50, 30, 30, 70]) await pass(minutes * MINUTE);

    await checkAllFinished(stack, sample);
  });
});
