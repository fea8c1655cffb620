import { useState } from 'react';
import type { HookwheelClient, Page, Paging } from '../../client/index.ts';
import { LIST_MS } from './pace.ts';
import { type Read, useRead } from './read.ts';

export interface List<Item> {
  readonly read: Read<Page<Item>>;
  /** From 1. */
  readonly page: number;
  readonly previous: (() => void) | undefined;
  readonly next: (() => void) | undefined;
}

interface Options {
  readonly limit?: number;
  readonly live?: boolean;
}

/** One page at a time, so that staying up to date costs one request however far back the reader has gone. */
export function useList<Item>(
  key: readonly unknown[],
  fetchPage: (client: HookwheelClient, query: Paging & { namespace: string }) => Promise<Page<Item>>,
  { limit = 50, live = true }: Options = {},
): List<Item> {
  const name = JSON.stringify(key);
  const [trail, setTrail] = useState({ name, cursors: [] as string[] });
  const cursors = trail.name === name ? trail.cursors : [];
  const cursor = cursors.at(-1);
  const read = useRead(
    [...key, limit, cursor],
    (client, namespace) => fetchPage(client, { namespace, limit, cursor }),
    { every: live && LIST_MS },
  );
  const following = read.data?.cursor;
  return {
    read,
    page: cursors.length + 1,
    previous: cursor ? () => setTrail({ name, cursors: cursors.slice(0, -1) }) : undefined,
    next: following ? () => setTrail({ name, cursors: [...cursors, following] }) : undefined,
  };
}
