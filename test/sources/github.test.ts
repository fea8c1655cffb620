import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { sign } from '@octokit/webhooks-methods';
import pLimit from 'p-limit';
import { certify } from '../fixtures/certificates.ts';
import { Api, eventually, expect, never, scratchFolder, test } from '../support/index.ts';
import { Receiver } from '../support/receiver.ts';
import { connect } from './source.ts';

const kinds: { name: string; examples: object[] }[] = createRequire(import.meta.url)(
  '@octokit/webhooks-examples',
);
const payloads = kinds.flatMap(({ name, examples }) =>
  examples.map((example, index) => ({
    name,
    id: `${name}-${index}`,
    text: JSON.stringify(example, null, index % 3),
  })),
);

test("GitHub's 329 example payloads, sent twice, reach a private CA's receiver once and byte for byte, beside odd receivers", async ({
  dev,
  namespace,
  newReceiver,
  onTestFinished,
}) => {
  const issuer = certify();
  const caFile = join(scratchFolder(), 'ca.pem');
  writeFileSync(caFile, issuer.cert);
  const stack = dev(['--port', '0', '--data', scratchFolder()], { env: { NODE_EXTRA_CA_CERTS: caFile } });
  const api = new Api(await stack.ready(), namespace);
  const secure = await new Receiver(certify({ names: ['localhost'], issuer })).start();
  onTestFinished(() => secure.stop());
  const [hanging, continuing] = [await newReceiver(), await newReceiver()];
  hanging.handle(never);
  continuing.handle((_request, response) => response.writeContinue());
  const requestUrl = secure.url.replace('127.0.0.1', 'localhost');
  const source = await connect(api, secure, { provider: 'github', secret: 'secret' }, { requestUrl });
  const issues = { source: 'in', eventPattern: 'in.issues' };
  await api.put('/tasks/hanging', { ...issues, requestUrl: hanging.url, requestTimeout: '60s' });
  await api.put('/tasks/continuing', { ...issues, requestUrl: continuing.url });
  const sendAll = () =>
    pLimit(4).map(payloads, async ({ name, id, text }) => {
      const { status, body } = await source.send(text, {
        'content-type': 'application/json',
        'x-github-event': name,
        'x-github-delivery': id,
        'x-hub-signature-256': await sign('secret', text),
      });
      return { status, id: body?.id };
    });

  const first = await sendAll();
  const second = await sendAll();

  expect(first.map(({ status }) => status)).toEqual(Array(329).fill(200));
  expect(second).toEqual(first);
  const requests = await secure.waitFor(329, { timeoutMs: 120_000 });
  const received = new Map(requests.map((request) => [request.headers['x-github-delivery'], request]));
  const wrong = payloads.filter(({ name, id, text }) => {
    const request = received.get(id);
    return (
      !request?.bytes.equals(Buffer.from(text)) || request.headers['hookwheel-event-pattern'] !== `in.${name}`
    );
  });
  expect(wrong.map(({ id }) => id)).toEqual([]);
  const issueCount = payloads.filter(({ name }) => name === 'issues').length;
  for (const [taskId, count] of Object.entries({ all: 329, continuing: issueCount })) {
    await eventually(async () => {
      const { items } = (await api.get(`/deliveries?taskId=${taskId}&limit=1000`)).body;
      expect(items.map(({ status }: { status: string }) => status)).toEqual(Array(count).fill('SUCCEEDED'));
    });
  }
  await hanging.waitFor(1);
  expect([secure.requests.length, continuing.requests.length]).toEqual([329, issueCount]);
});
