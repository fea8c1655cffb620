import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import Stripe from 'stripe';
import { onTestFinished } from 'vitest';
import { blocksOf } from '../docs/examples/blocks.ts';
import { refused } from '../permissions/evaluate.ts';
import { requestsOf } from '../permissions/requests.ts';
import { ROOT } from '../support/dev-process.ts';
import { awsSettings, eventually, expect, test } from '../support/index.ts';
import { attributesOf, deployedOf, messagesIn } from './support.ts';

/** A finding of either fails the synth, and so the start. */
const CHECKS = `
import { Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));`;

test("the docs' app passes cdk-nag, debounces Stripe's events into a queue, and makes only calls that IAM allows", async ({
  ownStack,
}) => {
  // Inside the project, where its packages resolve.
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.cache/app-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const code = blocksOf('docs/declare-in-cdk.md')[0]!
    .text.replace("'hookwheel'", "'../../lib/index.ts'")
    .replace(
      'new App()',
      "new App({ postCliContext: { '@aws-cdk/core:validateAgainstDefaultRules': true } })",
    );
  writeFileSync(join(folder, 'app.ts'), code + CHECKS);
  const stack = await ownStack({ app: `node "${join(folder, 'app.ts')}"`, recordCalls: true });
  const api = stack.api.inNamespace('shop');
  await new SecretsManagerClient(awsSettings(stack)).send(
    new PutSecretValueCommand({ SecretId: 'stripe-secret', SecretString: 'whsec_live' }),
  );

  const ids = [];
  for (const [id, customer, secret] of [
    ['1', 'ann', 'whsec_live'],
    ['2', 'bob', 'whsec_live'],
    ['3', 'ann', 'whsec_live'],
    ['4', 'ann', 'whsec_wrong'],
  ]) {
    const payload = JSON.stringify({ id, type: 'invoice.paid', data: { object: { customer } } });
    const headers = {
      'stripe-signature': Stripe.webhooks.generateTestHeaderString({ payload, secret: secret! }),
      'content-type': 'application/json',
    };
    ids.push((await api.root.post('/v1/in/shop/billing', payload, { headers, key: null })).body.id);
  }
  expect(ids.map(Boolean)).toEqual([true, true, true, false]);
  for (const id of ids.slice(0, 3))
    await eventually(async () => expect((await api.get(`/events/${id}/trace`)).body.processed).toBe(true));
  await stack.advanceClock(31_000);

  const messages = await messagesIn(stack, 'Shop/Jobs', 2);
  expect(
    Object.fromEntries(
      messages.map((each) => [attributesOf(each)['hookwheel-fork-id'], JSON.parse(each.Body!).id]),
    ),
  ).toEqual({ ann: '3', bob: '2' });
  expect(await refused(deployedOf(stack), stack.calls.flatMap(requestsOf))).toEqual([]);
});
