/** The local stack checks no signature, so nothing else would notice one that AWS would refuse. */
import { SQSClient } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import { Clients } from '../../lib/aws/clients.ts';

test("requests are signed as the SDK's own hash would sign them, also with a key that is used again", async () => {
  const settings = { region: 'eu-west-1', credentials: { accessKeyId: 'id', secretAccessKey: 'sécret' } };
  const signaturesOf = async ({ config }: SQSClient): Promise<string[]> => {
    const signer = await config.signer();
    const signatures = [];
    for (const [day, body] of [
      [1, '{"text":"é"}'],
      [1, Buffer.from('bytes')],
      [2, ''],
    ] as const) {
      const request = {
        method: 'POST',
        protocol: 'https:',
        hostname: 'sqs.invalid',
        path: '/',
        headers: {},
        body,
      };
      const signed = await signer.sign(request, { signingDate: new Date(Date.UTC(2030, 0, day)) });
      signatures.push(signed.headers.authorization!);
    }
    return signatures;
  };

  const ours = await signaturesOf(new Clients(settings).sqs);

  expect(new Set(ours).size).toBe(3);
  expect(ours).toEqual(await signaturesOf(new SQSClient(settings)));
});
