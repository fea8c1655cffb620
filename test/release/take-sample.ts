/** `node test/release/take-sample.ts CHECKOUT` runs that checkout's code, and saves what it stores in `samples`. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as Local from '../../lib/local/index.ts';
import { Api } from '../support/api.ts';
import { Receiver } from '../support/receiver.ts';
import { never, sleep } from '../support/wait.ts';
import { Checkout } from './checkout.ts';
import { readReplies } from './sample/replies.ts';
import { NAMESPACE, writeCaller, writeSample } from './sample/sample.ts';
import { readStorage } from './sample/storage.ts';
import { type Stage, startWork } from './sample/work.ts';

const checkout = new Checkout(process.argv[2]);
const { startLocalStack } = await checkout.import<typeof Local>('lib/local/index.ts');
const folder = mkdtempSync(join(tmpdir(), 'hookwheel-sample-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

const holds = new Map<Parameters<Stage['hold']>[0], () => void>();
const hold: Stage['hold'] = (matches) => new Promise((resolve) => holds.set(matches, resolve));

const receiver = await new Receiver().start();
const stack = await startLocalStack({
  data: join(folder, 'data'),
  rules: checkout.path('test/fixtures/rules.ts'),
  caller: writeCaller(folder, receiver.url),
  autoSweep: false,
  faultFor(call) {
    const held = [...holds].filter(([matches]) => matches(call, JSON.stringify(call.input)));
    for (const [, tell] of held) tell();
    return held.length ? never() : undefined;
  },
});

const api = new Api(stack, NAMESPACE);
const handed = await startWork({ api, receiver, hold });
void hold((call) => call.function === 'trigger' || call.function === 'delivery');
// Calls that were let through just before are applied by then.
await sleep(500);
const taken = { commit: checkout.commit, takenAt: Date.now(), handed };
writeSample(`${taken.commit}.json`, {
  ...taken,
  ...(await readStorage(stack)),
  replies: await readReplies(api),
});
process.exit();
