import { LIMITS } from '../../lib/model/contract/limits.ts';
import { describe, expect, type Receiver } from '../support/index.ts';
import { clientOf, json, test } from './support.ts';

const namespace = 'shop';

/** A cursor is the number of its page. */
function servePages(receiver: Receiver, pages: object[]) {
  receiver.handle(({ url }) => {
    const index = Number(new URL(url, receiver.url).searchParams.get('cursor'));
    return json({ ...pages[index], cursor: index + 1 < pages.length ? String(index + 1) : null });
  });
}

describe.concurrent('lists', () => {
  const pages = [[], [1], [], [], [2, 3], []].map((items) => ({ items }));

  test('iterating goes past short and empty pages, keeping the filters', async ({ receiver }) => {
    servePages(receiver, pages);

    expect(await Array.fromAsync(clientOf(receiver).fetchLogs({ namespace, status: 'FAILED' }))).toEqual([
      1, 2, 3,
    ]);
    expect(receiver.requests.map(({ url }) => url.includes('status=FAILED'))).toEqual(Array(6).fill(true));
  });

  test('awaiting gives the first page that has items', async ({ receiver }) => {
    servePages(receiver, pages);

    expect(await clientOf(receiver).fetchTasks({ namespace })).toEqual({ items: [1], cursor: '2' });
    expect(await clientOf(receiver).fetchTasks({ namespace, cursor: '2' })).toEqual({
      items: [2, 3],
      cursor: '5',
    });
  });
});

describe.concurrent('bulk calls', () => {
  const steps = [1000, 0, 1000, 7].map((count) => ({ count }));

  test('awaiting gives the total, and iterating gives each step', async ({ receiver }) => {
    servePages(receiver, steps);

    expect((await clientOf(receiver).clearLogs({ namespace })).count).toBe(2007);
    expect(await Array.fromAsync(clientOf(receiver).clearLogs({ namespace }))).toMatchObject(steps);
    expect(receiver.requests).toHaveLength(8);
  });

  test('leaving the loop stops it after the call that is under way', async ({ receiver }) => {
    servePages(receiver, steps);
    const clearing = clientOf(receiver).clearLogs({ namespace });

    for await (const { count } of clearing) if (count) break;

    expect((await clearing).count).toBe(1000);
    expect(receiver.requests).toHaveLength(2);
  });

  test('a failure midway reaches the loop, after the steps before it', async ({ receiver }) => {
    receiver.handle(({ index }) =>
      index ? json({ detail: 'No.' }, 403) : json({ count: 1, cursor: 'next' }),
    );
    const counts: number[] = [];

    await expect(async () => {
      for await (const { count } of clientOf(receiver).clearTasks({ namespace })) counts.push(count);
    }).rejects.toThrow('No.');
    expect(counts).toEqual([1]);
  });

  test('ids go 100 at a time, each part under a key of its own, and none means none', async ({
    receiver,
  }) => {
    receiver.handle(({ body }) =>
      json({ count: body.ids.length, cursor: null, items: body.ids.map((id: string) => ({ id })) }),
    );
    const ids = Array.from({ length: 250 }, (_, index) => `evt_${index}`);

    const { count, items } = await clientOf(receiver).replayEvents({ namespace, ids, idempotencyKey: 'k' });
    await clientOf(receiver).replayEvents({ namespace, ids: [] });

    expect([count, items.map(({ id }) => id)]).toEqual([250, ids]);
    expect(receiver.requests.map(({ body }) => body.ids.length)).toEqual([100, 100, 50, 0]);
    expect(receiver.requests.slice(0, 3).map(({ headers }) => headers['idempotency-key'])).toEqual([
      'k',
      'k#1',
      'k#2',
    ]);
  });

  test('events are batched by number and by bytes, in order', async ({ receiver }) => {
    receiver.handle(({ body }) => json({ items: body.events.map(({ eventPattern: id }: any) => ({ id })) }));
    const events = Array.from({ length: 104 }, (_, index) => ({
      eventPattern: `e${index}`,
      requestBody: index > 100 ? 'é'.repeat(750_000) : '',
    }));

    const { items } = await clientOf(receiver).sendEvents({ namespace, events });

    expect(items.map(({ id }) => id)).toEqual(events.map(({ eventPattern }) => eventPattern));
    expect(receiver.requests.map(({ body }) => body.events.length)).toEqual([100, 3, 1]);
    expect(Math.max(...receiver.requests.map(({ bytes }) => bytes.length))).toBeLessThan(
      LIMITS.transferBytes,
    );
  });
});
