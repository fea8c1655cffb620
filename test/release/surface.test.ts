import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../client/compile.ts';
import { ROOT } from '../support/dev-process.ts';
import { describe, expect, scratchFolder, test } from '../support/index.ts';
import { Checkout } from './checkout.ts';
import { httpSurface } from './surface/http.ts';
import { commandSurface, type Lists, stackSurface, SURFACES, valueSurface } from './surface/surface.ts';
import { moduleUsing } from './surface/types.ts';

const today = new Checkout(ROOT);

function lost(released: Lists, offered: Lists): string[] {
  return Object.entries(released).flatMap(([subject, names]) =>
    names.filter((name) => !offered[subject]?.includes(name)).map((name) => `${subject}: ${name}`),
  );
}

describe.concurrent.each(readdirSync(SURFACES))('what %s offered is still there', (name) => {
  const released = JSON.parse(readFileSync(join(SURFACES, name), 'utf8'));

  test('routes, their parameters, and the fields of their requests and replies', async ({ api }) => {
    const { body } = await api.root.get('/openapi.json');

    expect(lost(released.http, httpSurface(body))).toEqual([]);
  });

  test('commands and their flags', async () => {
    expect(lost(released.commands, await commandSurface(today))).toEqual([]);
  });

  test("exported values and the client's methods", async () => {
    expect(lost(released.values, await valueSurface(today))).toEqual([]);
  });

  test("exported types, and the construct's props and members", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'uses.mts'), moduleUsing(today, released.types, released.members));
    const options = { rewriteRelativeImportExtensions: false, allowImportingTsExtensions: true };

    expect(await compile(folder, ['uses.mts'], options)).toBe('');
  });

  test('context keys, outputs, and stateful resources with nothing changed that would replace them', async () => {
    expect(lost(released.stack, await stackSurface(today))).toEqual([]);
  });
});
