/**
 * `npm run screenshot`: fills a stack of its own with a day of sample data, and writes the README's picture.
 * With `--all FOLDER` it takes every page instead, light, dark and at phone width. `--serve` keeps the stack up.
 */
import { once } from 'node:events';
import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startLocalStack } from '../../lib/local/index.ts';
import { signInLink } from '../../lib/model/deployment/console.ts';
import { ROOT } from '../support/dev-process.ts';
import { takeEveryPage, takeReadmePicture } from './sample/pictures.ts';
import { NAMESPACE, seed, SEEDED_MS } from './sample/seed.ts';

const { values } = parseArgs({ options: { all: { type: 'string' }, serve: { type: 'boolean' } } });

using data = mkdtempDisposableSync(join(tmpdir(), 'hookwheel-sample-'));
await using stack = await startLocalStack({
  data: data.path,
  caller: join(import.meta.dirname, 'sample/receivers.ts'),
  clockOffsetMs: -SEEDED_MS,
});
console.log('Playing a day of sample data, which takes a minute or two.');
const eventId = await seed(stack);

if (values.all) await takeEveryPage(stack, eventId, values.all);
if (values.serve) {
  console.log(`${signInLink(stack.url, stack.apiKey, NAMESPACE)}\nCtrl-C stops.`);
  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
} else if (!values.all) await takeReadmePicture(stack, join(ROOT, 'docs/console.png'));
