/** The real function, given the requests that CloudFormation sends, with a receiver in place of its bucket. */
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import {
  awsSettings,
  test as base,
  describe,
  eventually,
  expect,
  type OwnStack,
} from '../../support/index.ts';

type Send = (type: string, properties: object, more?: object) => Promise<any>;

const STACK_ID =
  'arn:aws:cloudformation:us-east-1:000000000000:stack/Store/5b918d10-cd98-11ea-90d5-0a9cd3354c10';

const task = (settings: object, more: object = {}) => ({
  Kind: 'task',
  Id: 'report',
  Settings: JSON.stringify(settings),
  ...more,
});
const HOURLY = task({ every: '1h', pull: true });

export function testCustomResource(stack: OwnStack): void {
  const test = base.extend<{ send: Send }>({
    send: ({ receiver, namespace }, use) =>
      use(async (RequestType, properties, { OldResourceProperties: old, ...more }: any = {}) => {
        const FunctionName = stack.environments.declare!.AWS_LAMBDA_FUNCTION_NAME;
        const whole = (own: object) => ({
          ServiceToken: FunctionName,
          ServiceTimeout: '900',
          Namespace: namespace,
          Owner: 'cdk:Store/Hooks',
          Table: 'tasks',
          ...own,
        });
        const ids = { StackId: STACK_ID, RequestId: crypto.randomUUID(), LogicalResourceId: 'HooksReport' };
        const request = {
          RequestType,
          ...ids,
          ResponseURL: `${receiver.url}/answer%7C1?X-Amz-Signature=presigned`,
          ResourceType: 'Custom::HookwheelTask',
          ResourceProperties: whole(properties),
          ...(RequestType !== 'Create' && { PhysicalResourceId: `task/${namespace}/report` }),
          ...(old && { OldResourceProperties: whole(old) }),
          ...more,
        };
        await new LambdaClient(awsSettings(stack)).send(
          new InvokeCommand({ FunctionName, Payload: JSON.stringify(request) }),
        );
        const answer = receiver.requests.at(-1)!;
        expect(answer).toMatchObject({
          method: 'PUT',
          url: '/answer%7C1?X-Amz-Signature=presigned',
          body: ids,
        });
        expect([answer.headers['content-type'], answer.bytes.length <= 4096]).toEqual([undefined, true]);
        return answer.body;
      }),
  });
  const read = async (namespace: string, path = '/tasks/report') =>
    (await stack.api.inNamespace(namespace).get(path)).body;

  describe.concurrent('the custom resource', () => {
    test('creates, updates, rolls back and deletes a task, which keeps its time', async ({
      send,
      namespace,
    }) => {
      const success = { Status: 'SUCCESS', PhysicalResourceId: `task/${namespace}/report` };
      const changed = task({ every: '1h', pull: true, retryLimit: 1 });
      expect(await send('Create', HOURLY)).toMatchObject(success);
      const { scheduledDate } = await read(namespace);

      expect(await send('Update', changed, { OldResourceProperties: HOURLY })).toMatchObject(success);
      expect(await read(namespace)).toMatchObject({ retryLimit: 1, scheduledDate });
      expect(await send('Update', HOURLY, { OldResourceProperties: changed })).toMatchObject(success);
      expect(await read(namespace)).toMatchObject({
        retryLimit: 9,
        scheduledDate,
        managedBy: 'cdk:Store/Hooks',
      });
      for (const _repeat of [1, 2]) expect(await send('Delete', HOURLY)).toMatchObject(success);
      expect((await read(namespace)).status).toBe(404);
    });

    test('fails an update with its reason, and its rollback finds the task untouched', async ({
      send,
      namespace,
    }) => {
      const broken = task(
        { every: '2h', pull: true },
        { Secrets: '[{"field": "signingSecret", "id": "missing"}]' },
      );
      const { PhysicalResourceId } = await send('Create', HOURLY);
      const before = await read(namespace);

      expect(await send('Update', broken, { OldResourceProperties: HOURLY })).toMatchObject({
        Status: 'FAILED',
        PhysicalResourceId,
        Reason: expect.stringContaining(`The task ${namespace}/report: The secret missing cannot be read`),
      });
      expect(await send('Update', HOURLY, { OldResourceProperties: broken })).toMatchObject({
        Status: 'SUCCESS',
        PhysicalResourceId,
      });

      expect(await read(namespace)).toEqual(before);
    });

    test('rolls back to a start that is long past', async ({ send, namespace }) => {
      const [old, changed] = ['2020', '2090'].map((year) =>
        task({ scheduledDate: `${year}-01-01T00:00:00Z`, pull: true }),
      );
      await send('Create', changed!);

      expect((await send('Update', old!, { OldResourceProperties: changed })).Status).toBe('SUCCESS');

      expect(await read(namespace)).toMatchObject({ status: 'MAX-REPEAT-REACHED', totalExecutions: 0 });
    });

    test('leaves a task that was made by hand, also in the Delete after a failed Create', async ({
      send,
      namespace,
    }) => {
      await stack.api.inNamespace(namespace).put('/tasks/report', { pull: true });

      const { Status, Reason, PhysicalResourceId } = await send('Create', HOURLY);
      const deleted = await send('Delete', { ...HOURLY, Settings: 'not JSON' }, { PhysicalResourceId });

      expect([Status, Reason, deleted.Status]).toEqual([
        'FAILED',
        expect.stringMatching(/made by hand.*adopt: true/),
        'SUCCESS',
      ]);
      expect((await read(namespace)).managedBy).toBeNull();
      await send('Create', { ...HOURLY, Adopt: 'true' });
      await send('Update', { ...HOURLY, Owner: 'cdk:Renamed/Hooks' }, { OldResourceProperties: HOURLY });
      expect((await read(namespace)).managedBy).toBe('cdk:Renamed/Hooks');
    });

    test('gives back what it has adopted when that deploy rolls back', async ({ send, namespace }) => {
      const api = stack.api.inNamespace(namespace);
      const source = { Kind: 'source', Id: 'in', Settings: '{"provider": "none"}' };
      const owners = () =>
        Promise.all(
          ['/tasks/report', '/sources/in'].map(async (path) => (await read(namespace, path)).managedBy),
        );
      const sendBoth = async (type: string, more: object) => {
        for (const each of [HOURLY, source]) await send(type, { ...each, ...more });
      };
      await api.put('/tasks/report', { pull: true });
      await api.post('/apply', { name: 'shop', sources: { in: { provider: 'none' } } });

      for (const type of ['Create', 'Create', 'Delete']) await sendBoth(type, { Adopt: 'true' });
      expect(await owners()).toEqual([null, 'file:shop']);

      await sendBoth('Create', { Adopt: 'true' });
      await sendBoth('Delete', {});
      expect(await owners()).toEqual([undefined, undefined]);
    });

    test('does not fire a finished one-off again when a changed delay is rolled back', async ({
      send,
      namespace,
    }) => {
      const [old, changed] = ['0s', '1h'].map((delay) => task({ delay, pull: true }));
      await send('Create', old!);
      await eventually(async () => expect((await read(namespace)).totalExecutions).toBe(1));
      await send('Update', changed!, { OldResourceProperties: old });

      await send('Update', old!, { OldResourceProperties: changed });

      expect(await read(namespace)).toMatchObject({ status: 'MAX-REPEAT-REACHED', totalExecutions: 1 });
    });

    test('makes and deletes a source and a destination', async ({ send, namespace }) => {
      const arn = 'arn:aws:sns:us-east-1:000000000000:any';
      const both = [
        { Kind: 'source', Id: 'in', Settings: '{"provider": "none"}' },
        { Kind: 'destination', Id: 'out', Settings: JSON.stringify({ type: 'topic', arn }) },
      ];
      const counts = async () =>
        Promise.all(
          ['/sources', '/destinations'].map(async (path) => (await read(namespace, path)).items.length),
        );
      const api = stack.api.inNamespace(namespace);

      for (const each of both) await send('Create', each);
      expect(await counts()).toEqual([1, 1]);
      await api.put('/tasks/by-hand', { destination: 'out', retryLimit: 0 });
      for (const each of both) await send('Delete', each);

      expect(await counts()).toEqual([0, 0]);
      await api.post('/tasks/by-hand/trigger');
      await eventually(async () =>
        expect((await read(namespace, '/tasks/by-hand')).lastError).toBe(
          'The stack no longer declares the destination out',
        ),
      );
    });

    test('answers when AWS fails, when its properties are nonsense, and when its first answer is refused', async ({
      send,
      namespace,
      receiver,
    }) => {
      receiver.handle(({ index }) => (index === 0 ? 503 : 200));
      await stack.fail({
        function: 'declare',
        contains: `TASK#${namespace}#report`,
        when: 'before',
        effect: 'deny',
      });

      const answers = [
        await send('Create', HOURLY),
        await send('Create', { ...HOURLY, Settings: '{' }),
        await send('Create', task({ ['"'.repeat(5000)]: 1, ['\\'.repeat(5000)]: 1 })),
      ];

      expect(answers.map(({ Status }) => Status)).toEqual(['FAILED', 'FAILED', 'FAILED']);
      expect(receiver.requests).toHaveLength(4);
    });

    test("keeps a secret's value out of its answers and its log", async ({ send }) => {
      const id = stack.outputs['Store/Token'];
      const { SecretString } = await new SecretsManagerClient(awsSettings(stack)).send(
        new GetSecretValueCommand({ SecretId: id }),
      );

      const answer = await send(
        'Create',
        task({}, { Secrets: JSON.stringify([{ field: 'requestUrl', id }]) }),
      );

      expect(answer.Reason).toContain('requestUrl: must start with http');
      expect(JSON.stringify([answer, stack.logs])).not.toMatch(new RegExp(`${SecretString}|presigned`));
    });
  });
}
