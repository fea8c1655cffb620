import { BATCH_KEY, WINDOW_KEY } from '../../model/stored/keys.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { wakeBatch } from '../batches/wake.ts';
import type { Context } from '../invocation/context.ts';
import { wakeWindow } from './debounce.ts';
import { wakeDelayed } from './delay.ts';

export async function wakeSubtask(context: Context, key: Key, at: number): Promise<void> {
  if (key.sk === WINDOW_KEY) return wakeWindow(context, key, at);
  if (key.sk === BATCH_KEY) return wakeBatch(context, key, at);
  const row = await context.store.get<SubtaskRow>(key);
  if (row) await wakeDelayed(context, row);
}
