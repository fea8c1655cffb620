/** The measured stack, in a process apart from the senders and the receiver. */
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { readConfig } from '../../lib/aws/config.ts';
import { queueArn } from '../../lib/aws/queue-addresses.ts';
import { startLocalStack } from '../../lib/local/index.ts';
import { Ledger } from './units.ts';
import { type Activity, usageOf } from './usage.ts';

process.on('disconnect', () => process.exit());

const newActivity = (): Activity => ({ calls: [], invocations: [], logBytes: 0 });
let activity = newActivity();

const stack = await startLocalStack({
  data: process.argv[2]!,
  autoSweep: false,
  onAwsCall: (call) => void activity.calls.push(call),
  onInvocation: (invocation) => void activity.invocations.push(invocation),
  onLog: ({ text }) => void (activity.logBytes += Buffer.byteLength(text) + 1),
});

const ledger = new Ledger();

const { url, apiKey, awsEndpoint, environments } = stack;

const eventsArn = queueArn(readConfig(environments.api!), 'events');

const isBusy = (inHand: number) =>
  stack.queues().some(({ arn, messages }) => {
    const allowed = arn === eventsArn ? 0 : inHand;
    return messages.filter(({ state }) => state !== 'delayed').length > allowed;
  });

const commands = {
  describe: () => ({ url, apiKey, awsEndpoint, environments }),
  advanceClock: (ms: number) => stack.advanceClock(ms),
  sweep: () => stack.sweep(),
  /** Waits until no message is ready or in hand, but for this many in each of the delivery function's queues. */
  async settle(inHand = 0) {
    do await sleep(50);
    while (isBusy(inHand));
  },
  /** What was used since this was last asked. */
  async usage() {
    await commands.settle();
    const finished = activity;
    activity = newActivity();
    return usageOf(finished, ledger);
  },
};
export type Commands = typeof commands;

process.on('message', ({ name, args }: { name: keyof Commands; args: unknown[] }) => {
  Promise.try(commands[name] as (...args: unknown[]) => unknown, ...args).then(
    (value) => process.send?.({ value }),
    (error: unknown) => process.send?.({ error: inspect(error) }),
  );
});
