import { MINUTE } from '../../lib/model/time/duration.ts';
import { putTask, send } from '../fixtures/steps.ts';
import { eventually, expect, test } from '../support/index.ts';
import { connect, scan } from './sample/storage.ts';

test('a worker of format 1 that gives up its seat during a deploy strands nobody', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const { api, env } = stack;
  const { tables } = connect(stack);
  await putTask(api, receiver, 't');
  const { namespace, taskId, gen } = (await scan(stack, env.TASKS_TABLE)).find(({ sk }) => sk === 'task')!;
  const slot = { pk: `SLOT#slot#${namespace}#${taskId}#${gen}`, sk: 'slot', namespace, taskId, gen, v: 1 };
  const hold = {
    deliveryId: 'dlv_01MAGQ77GCPA71218BVESCT9HCQYTX0KVDEB5H',
    token: 'old',
    until: stack.now() + 10 * MINUTE,
  };
  await tables.put({ TableName: env.TASKS_TABLE, Item: { ...slot, holds: [hold], rev: 'taken' } });
  await send(api, 't');
  await eventually(async () =>
    expect((await scan(stack, env.LOGS_TABLE)).some(({ parked }) => parked)).toBe(true),
  );

  const release = tables.put({
    TableName: env.TASKS_TABLE,
    Item: { ...slot, holds: [], rev: 'freed' },
    ConditionExpression: 'rev = :rev',
    ExpressionAttributeValues: { ':rev': 'taken' },
  });

  await expect(release).rejects.toThrow('conditional request failed');
  await stack.advanceClock(12 * MINUTE);
  await receiver.waitFor(1);
});
