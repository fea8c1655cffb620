import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachedFiles } from '../../lib/stack/bundle-cache.ts';
import { eventually, expect, scratchFolder, test } from '../support/index.ts';

test('a bundle is made again once one of its sources has changed, and only then', async () => {
  const source = join(scratchFolder(), 'source.ts');
  let made = 0;
  const bundled = (): string => {
    const [file] = cachedFiles('test', () => {
      made++;
      return { files: [{ name: 'index.mjs', contents: readFileSync(source) }], inputs: [source] };
    });
    return Buffer.from(file!.contents).toString();
  };
  writeFileSync(source, 'one');

  // A source that has only just been saved is not trusted.
  await eventually(() => {
    const before = made;
    expect([bundled(), made]).toEqual(['one', before]);
  });
  writeFileSync(source, 'two');

  expect(bundled()).toBe('two');
});
