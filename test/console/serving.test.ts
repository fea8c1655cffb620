import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { send } from '../fixtures/steps.ts';
import { describe, expect, sharedOutput, test } from '../support/index.ts';

/** Unlike fetch, it leaves the bytes as they travelled. */
async function download(url: string, encodings: string): Promise<IncomingMessage & { bytes: Buffer }> {
  const [reply] = await once(
    get(url, { headers: { 'accept-encoding': encodings }, agent: false }),
    'response',
  );
  return Object.assign(reply, { bytes: await buffer(reply) });
}

function scriptPathIn(page: string): string {
  return /<script [^>]*src="([^"]+)"/.exec(page)![1]!;
}

describe.concurrent('serving the console', () => {
  test('the first load is two compressed files of under 250 kB in all', async ({ stack }) => {
    const page = await download(`${stack.url}/console`, 'gzip, deflate, br');
    const html = gunzipSync(page.bytes).toString();
    expect(html.match(/(src|href)="(?!data:)/g)).toHaveLength(1);
    const script = await download(stack.url + scriptPathIn(html), 'br;q=1.0, gzip;q=0.8');
    expect(page.bytes.length + script.bytes.length).toBeLessThan(250_000);
    expect(script.headers).toMatchObject({
      'content-encoding': 'gzip',
      'cache-control': expect.stringMatching(/max-age=31536000, immutable/),
    });
    expect(page.headers['cache-control']).toBe('no-store');
    expect((await download(`${stack.url}/console`, 'gzip;q=0')).bytes.toString()).toBe(html);
  });

  test('the policy allows its one script by hash, and nothing else of this origin', async ({ api }) => {
    const page = await api.root.get('/console/shop/tasks/a.b', { key: null });
    const script = await api.root.get(scriptPathIn(page.text), { key: null });
    const policy = page.headers.get('content-security-policy')!.split('; ');
    expect(policy).toContain(
      `script-src 'sha256-${createHash('sha256').update(script.bytes).digest('base64')}'`,
    );
    expect(policy).toEqual(expect.arrayContaining(["default-src 'none'", "frame-ancestors 'none'"]));
    expect(policy.filter((directive) => /self|unsafe/.test(directive))).toEqual(["connect-src 'self'"]);
  });

  test('only a browser is led there from the root, and the API knows nothing of it', async ({ api }) => {
    const asBrowser = await api.root.get('/', { headers: { accept: 'text/html,*/*' } });
    expect([asBrowser.status, asBrowser.headers.get('location')]).toEqual([302, '/console']);
    for (const path of ['/', '/consoles', '/console/_/0123456789abcdef.js'])
      expect((await api.root.get(path)).body, path).toMatchObject({ status: 404 });
    expect((await api.root.post('/console')).status).toBe(404);
    expect((await api.root.request('HEAD', '/console/')).status).toBe(200);
    expect(Object.keys((await api.root.get('/openapi.json')).body.paths).join()).not.toContain('console');
  });

  test("a browser can run nothing in a reply that may hold a stranger's bytes", async ({ api }) => {
    const page = {
      requestBody: '<script>alert(1)</script>',
      requestBodyAs: 'text',
      requestHeaders: { 'content-type': 'text/html' },
    };
    const id = await send(api, 'page', page);
    await api.put('/sources/open', { provider: 'none' });
    const replies = await Promise.all([
      api.get(`/events/${id}/body`),
      api.get(`/events/${id}`),
      api.root.post(`/v1/in/${api.namespace}/open`, {}),
      api.get('/events/%3Cscript%3E'),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([200, 200, expect.toBeOneOf([200, 202]), 404]);
    for (const { headers } of replies) {
      expect(headers.get('content-security-policy')).toMatch(/^sandbox;/);
      expect(headers.get('x-content-type-options')).toBe('nosniff');
    }
  });

  test('the local stack prints a link that signs in', async ({ stack }) => {
    expect(await sharedOutput()).toContain(`${stack.url}/console#key=${stack.apiKey}\n`);
  });
});
