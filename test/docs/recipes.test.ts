import { readFileSync } from 'node:fs';
import { DAY, HOUR, MINUTE } from '../../lib/model/time/duration.ts';
import { listed, reads } from '../fixtures/steps.ts';
import { type Api, expect, type OwnStack, type Receiver, test } from '../support/index.ts';

/** Makes one request of the recipe, with some of its `requestBody` changed. */
type Step = (changes?: object) => Promise<any>;

interface Scene {
  readonly stack: OwnStack;
  readonly api: Api;
  readonly steps: [Step, Step, Step];
  /** The bodies that the task has delivered, once it has exactly this many deliveries. */
  readonly delivered: (taskId: string, count: number) => Promise<any[]>;
}

const RECIPES: Record<string, (scene: Scene) => Promise<void>> = {
  async Reminder({ stack, steps: [remind], delivered }) {
    await remind();
    await stack.advanceClock(2 * HOUR - MINUTE);
    await delivered('cart-42', 0);
    await stack.advanceClock(MINUTE);
    expect(await delivered('cart-42', 1)).toEqual([{ cart: 42 }]);
  },

  async 'Trial expiry'({ stack, api, steps: [register, signUp, pay], delivered }) {
    await register();
    await Promise.all([signUp(), signUp({ userId: 'u2' })]);
    await listed(api, '/tasks/trial-expiry/subtasks', 2);
    await stack.advanceClock(13 * DAY);
    expect((await pay()).count).toBe(1);
    await stack.advanceClock(DAY);
    expect(await delivered('trial-expiry', 1)).toEqual([{ userId: 'u2' }]);
  },

  async 'Reindex after edits settle'({ stack, api, steps: [register, edit], delivered }) {
    await register();
    for (const revision of [1, 2, 3]) {
      const { id: eventId } = await edit({ revision });
      await reads(api, '/tasks/reindex/subtasks', { items: [{ eventId }] });
      await stack.advanceClock(12_000);
    }
    await stack.advanceClock(30_000);
    expect(await delivered('reindex', 1)).toEqual([{ documentId: 'd1', revision: 3 }]);
  },

  async 'One notification an hour for each user'({ stack, api, steps: [register, comment], delivered }) {
    await register();
    for (const unread of [1, 2, 3, 4, 5, 6]) {
      const { id: eventId } = await comment({ unread });
      await reads(api, '/tasks/digest/subtasks', { items: [{ eventId }] });
      await stack.advanceClock(21 * MINUTE);
    }
    expect((await delivered('digest', 2)).map(({ unread }) => unread)).toEqual([3, 6]);
  },

  async "Dead man's switch"({ stack, steps: [heartbeat], delivered }) {
    for (const alarms of [1, 2]) {
      for (let beats = 0; beats < 4; beats++) {
        await heartbeat();
        await stack.advanceClock(3 * MINUTE);
      }
      await delivered('backup-alive', alarms - 1);
      for (let silences = 0; silences < 3; silences++) await stack.advanceClock(5 * MINUTE);
      await delivered('backup-alive', alarms);
    }
  },

  async 'Sync every quarter of an hour'({ stack, api, steps: [register], delivered }) {
    await register();
    for (const runs of [1, 2]) {
      await stack.advanceClock(15 * MINUTE);
      await delivered('sync', runs);
    }
    // The next recipes skip days, through which this would go on firing.
    await api.delete('/tasks/sync');
  },

  async 'Pass on a CSV file'({ steps: [register, count], delivered }) {
    await register();
    await count();
    expect(await delivered('import', 1)).toEqual(['sku,count\r\nA-1,7\r\n']);
  },

  async 'Nightly job in a time zone'({ stack, steps: [register, preview], delivered }) {
    await register();
    const { items } = await preview();
    for (const [index, time] of items.entries()) {
      expect(new Date(time).toLocaleTimeString('de', { timeZone: 'Europe/Berlin' })).toMatch(
        /^0(2:30|3:00):00$/,
      );
      await stack.advanceClock(Math.max(0, Date.parse(time) - stack.now()));
      await delivered('nightly', index + 1);
    }
    expect(items).toHaveLength(3);
  },
};

function stepsOf(section: string, api: Api, receiver: Receiver): Step[] {
  return [...section.matchAll(/```http\n(\w+) (\S+)\n(.*?)```/gs)].map(
    ([, method, path, text]) =>
      async (changes) => {
        const body = text!.trim()
          ? JSON.parse(text!.replaceAll('https://example.com', receiver.url))
          : undefined;
        if (changes) Object.assign(body.requestBody, changes);
        const reply = await api.root.request(method!, path!, body);
        expect(reply.status, reply.text).toBeLessThan(300);
        return reply.body;
      },
  );
}

test('each recipe does what its page says', async ({ ownStack, receiver }) => {
  const page = readFileSync(new URL('../../docs/recipes.md', import.meta.url), 'utf8');
  const sections = page.split(/^## /m).slice(1);
  const stack = await ownStack();
  const api = stack.api.inNamespace('app');
  const delivered: Scene['delivered'] = async (taskId, count) => {
    await listed(api, `/deliveries?taskId=${taskId}&status=SUCCEEDED`, count);
    await listed(api, `/deliveries?taskId=${taskId}`, count);
    return receiver.requests
      .filter(({ headers }) => headers['hookwheel-task-id'] === taskId)
      .map(({ body, text }) => body ?? text);
  };

  expect(sections.map((section) => section.split('\n')[0])).toEqual(Object.keys(RECIPES));
  for (const [index, run] of Object.values(RECIPES).entries()) {
    await run({ stack, api, delivered, steps: stepsOf(sections[index]!, api, receiver) as Scene['steps'] });
  }
});
