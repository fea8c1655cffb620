import type { LookupFunction } from 'node:net';
import { addressesToDial, checkUrlAddress } from '../../lib/outbound/address-guard.ts';
import { createSender } from '../../lib/outbound/send.ts';
import { expect, test } from '../support/index.ts';

const check = (host: string, allowPrivateUrls: boolean) => () =>
  checkUrlAddress(`http://${host}/`, { allowPrivateUrls });

test.for([
  '127.0.0.1',
  'localhost',
  'app.localhost.',
  '2130706433',
  '0x7f.1',
  '017700000001',
  '0.0.0.0',
  '10.1.2.3',
  '172.16.0.1',
  '192.168.0.1',
  '100.64.0.1',
  '224.0.0.1',
  '[::1]',
  '[::]',
  '[::ffff:7f00:1]',
  '[::7f00:1]',
  '[64:ff9b::7f00:1]',
  '[2002:7f00:1::]',
  '[fc00::1]',
])('%s is classed as private', (host) => {
  expect(check(host, false)).toThrow('not a public address');
  expect(check(host, true)).not.toThrow();
});

test.for(['169.254.0.9', '[::ffff:a9fe:9]', '[fe80::1]', '[fd00:ec2::9]'])('%s is never allowed', (host) => {
  expect(check(host, true)).toThrow('link-local');
});

test.for(['example.com', '8.8.8.8', '[2606:4700::1]', '[::ffff:808:808]'])(
  '%s is classed as public',
  (host) => {
    expect(check(host, false)).not.toThrow();
  },
);

test('a stray IPv6 record is passed over, and any other forbidden address refuses the name', () => {
  const choose = (...found: string[]) => addressesToDial('a.example', found, { allowPrivateUrls: false });

  expect(choose('8.8.8.8', '::1', 'fe80::1', '2606:4700::1')).toEqual(['8.8.8.8', '2606:4700::1']);
  expect(() => choose('::1')).toThrow('resolves to ::1');
  expect(() => choose('8.8.8.8', '10.0.0.1')).toThrow('resolves to 10.0.0.1');
});

const toLoopback: LookupFunction = (_name, _options, callback) =>
  callback(null, [{ address: '127.0.0.1', family: 4 }]);

const requestTo = (url: string) => ({
  url,
  method: 'GET' as const,
  headers: {},
  body: undefined,
  namespace: 'n',
  taskId: 't',
  signal: AbortSignal.timeout(30_000),
});

test('a name that passed at registration is judged by the address that it dials', async ({ receiver }) => {
  const url = receiver.url.replace('127.0.0.1', 'hooks.example');
  checkUrlAddress(url, { allowPrivateUrls: false });

  const guarded = createSender({ allowPrivateUrls: false, resolve: toLoopback });
  await expect(guarded(requestTo(url))).rejects.toThrow('resolves to 127.0.0.1');
  expect(receiver.requests).toEqual([]);

  const open = createSender({ allowPrivateUrls: true, resolve: toLoopback });
  await expect(open(requestTo(url))).resolves.toMatchObject({ status: 200 });
});

test("the runtime API's port is refused even where private URLs are allowed", async ({ receiver }) => {
  const send = createSender({ allowPrivateUrls: true, runtimeApi: new URL(receiver.url).host });

  await expect(send(requestTo(receiver.url))).rejects.toThrow('runtime API');
  expect(receiver.requests).toEqual([]);
});
