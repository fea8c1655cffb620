import { chmodSync, readFileSync } from 'node:fs';
import { describe, eventually, expect } from '../support/index.ts';
import { fileWith, test } from './support.ts';

describe.concurrent('keys and links', () => {
  test('an expiring read key is listed, knows itself and can run doctor', async ({ cli, api }) => {
    const { key, expiresAt } = (await cli('keys create --role read --expires-in 2h --json')).json;
    const until = expiresAt.replace(/\.\d+Z/, 'Z');
    const identity = `A read key of the namespace ${api.namespace}, until ${until}.`;

    const [whoami, doctor, list] = await Promise.all([
      cli(`whoami --key ${key}`),
      cli(`doctor --key ${key}`),
      eventually(async () => {
        expect((await api.get('/keys')).body.items).toHaveLength(1);
        return cli('keys list');
      }),
    ]);

    expect(whoami.stdout).toBe(`${identity}\n`);
    expect(doctor).toMatchObject({ code: 0, stdout: expect.stringContaining(identity) });
    expect(list.stdout).toMatch(new RegExp(`EXPIRES\\n.* ${until}\\n`));
  });

  test('an expired key is told so', async ({ cli, api }) => {
    const { key, expiresAt } = (await api.post('/keys', { role: 'read', expiresIn: '1s' })).body;
    await eventually(async () => expect((await api.get('/tasks', { key })).status).toBe(401));

    expect(await cli(`tasks list --key ${key}`)).toMatchObject({
      code: 1,
      stderr: `error: This API key expired at ${expiresAt}.\n`,
    });
  });

  test('a link for somebody else holds a new read key, and never the root key', async ({ cli, api }) => {
    const { stdout, stderr } = await cli('console --expires-in 1h');

    const [, key] = /#key=([^&]+)/.exec(stdout)!;
    expect(stdout).toBe(`${api.url}/console#key=${key}&namespace=${api.namespace}\n`);
    expect((await api.root.get('/v1/whoami', { key })).body).toEqual({
      role: 'read',
      namespace: api.namespace,
      expiresAt: expect.any(String),
    });
    expect(stderr).toContain('hookwheel keys delete key_');
  });

  test("--open leads a browser to the key's own namespace, and shows the key nowhere", async ({
    launch,
    api,
  }) => {
    const { key } = (await api.post('/keys', { role: 'manage' })).body;
    const browser = fileWith('browser', '#!/bin/sh\necho "$1 $HOOKWHEEL_API_KEY" > "$0.got"\n');
    chmodSync(browser, 0o700);

    const run = launch('console --open', {
      HOOKWHEEL_URL: api.url,
      HOOKWHEEL_API_KEY: key,
      BROWSER: browser,
    });
    const address = await eventually(
      () => /^(http\S+) \n$/.exec(readFileSync(`${browser}.got`, 'utf8'))![1]!,
    );
    expect((await api.withKey(null).get(`${address}0`)).status).toBe(404);
    const { headers } = await api.withKey(null).get(address);

    expect(headers.get('location')).toBe(`${api.url}/console#key=${key}&namespace=${api.namespace}`);
    expect(address).not.toContain(key);
    expect(await run.ended).toMatchObject({ code: 0, stdout: `Opened ${api.url}/console.\n`, stderr: '' });
  });
});
