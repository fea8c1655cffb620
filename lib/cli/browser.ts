/** Opens a link that holds a key. Anyone on the machine can read a program's arguments, so the key is not among them. */
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

const PATIENCE_MS = 60_000;

function opener(): [program: string, ...words: string[]] {
  if (process.env.BROWSER) return [process.env.BROWSER];
  if (process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  return [process.platform === 'darwin' ? 'open' : 'xdg-open'];
}

/** The browser gets an address on loopback, which redirects to the link once. False if no browser came. */
export async function openInBrowser(link: string): Promise<boolean> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const path = `/${randomUUID()}`;
  const opened = await new Promise<boolean>((resolve) => {
    let isSpent = false;
    server.on('request', ({ url }, response) => {
      if (url !== path || isSpent) return void response.writeHead(404).end();
      isSpent = true;
      response.on('close', () => resolve(true));
      response.writeHead(302, { location: link, 'cache-control': 'no-store' }).end();
    });
    const [program, ...words] = opener();
    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
    const { HOOKWHEEL_API_KEY: _key, ...env } = process.env;
    spawn(program, [...words, address], { env, stdio: 'ignore', detached: true })
      .on('error', () => resolve(false))
      .on('exit', (code) => code === 0 || resolve(false))
      .unref();
    setTimeout(resolve, PATIENCE_MS, false).unref();
  });
  server.close().closeAllConnections();
  return opened;
}
