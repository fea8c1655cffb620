import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocument } from '@aws-sdk/lib-dynamodb';
import { derivedUlid, ulidOf } from '../../lib/model/stored/ids.ts';
import { keys } from '../../lib/model/stored/keys.ts';
import { MINUTE } from '../../lib/model/time/duration.ts';
import { listed, putTask, send } from '../fixtures/steps.ts';
import { awsSettings, expect, test } from '../support/index.ts';

test('a delayed execution that format 1 began is not made again under a new id', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const { api } = stack;
  const dynamo = DynamoDBDocument.from(new DynamoDBClient(awsSettings(stack)));
  const TableName = stack.env.LOGS_TABLE;
  await putTask(api, receiver, 't');
  await send(api, 't');
  const [model] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
  const eventId = await send(api, 't', { eventDelay: '10m' });
  const [{ dueAt }] = await listed(api, '/tasks/t/subtasks', 1);
  // What format 1 leaves if it dies between making the delivery and ending the subtask.
  const id = model.id.replace(ulidOf(model.id), derivedUlid(Date.parse(dueAt), ulidOf(eventId)));
  const { Item } = await dynamo.get({ TableName, Key: keys.delivery(api.namespace, model.id) });
  await dynamo.put({ TableName, Item: { ...Item, ...keys.delivery(api.namespace, id), eventId } });

  await stack.advanceClock(11 * MINUTE);

  await listed(api, '/tasks/t/subtasks', 0);
  expect(await listed(api, '/deliveries', 2)).toMatchObject([{ id }, { id: model.id }]);
});
