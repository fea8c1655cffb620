/**
 * `npm run check-package`: installs the packed tarball in an empty folder and uses it there, on the system's
 * Node. An argument, such as a git URL, is installed instead.
 */
import assert from 'node:assert/strict';
import { cpSync, globSync, mkdtempDisposableSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { blocksOf } from '../docs/examples/blocks.ts';
import { awsSettings } from '../support/aws.ts';
import { ROOT } from '../support/dev-process.ts';
import { eventually } from '../support/wait.ts';
import { run, startDev } from './project.ts';

/** As `cdk init` has it: the package's types get no help from newer libraries. */
const COMPILE = 'app.cts rules.ts caller.ts --strict --target es2022 --lib es2022 --types node';

using folder = mkdtempDisposableSync(join(tmpdir(), 'hookwheel-package-'));
const project = folder.path;
const read = (file: string): string => readFileSync(join(project, file), 'utf8');

async function check(title: string, work: () => Promise<unknown>): Promise<void> {
  await work();
  console.log(`✓ ${title} (at ${Math.round(process.uptime())} s)`);
}

const systemNode = await run(project, 'node --print process.execPath');
const systemVersion = await run(project, 'node --print process.versions.node');

await check('The package installs', async () => {
  const source =
    process.argv[2] ?? `./${await run(ROOT, `npm pack --silent --pack-destination "${project}"`)}`;
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, `npm install "${source}" typescript@5 @types/node@20`);
  cpSync(join(import.meta.dirname, 'consumer'), project, { recursive: true });
});

async function useConstruct(): Promise<void> {
  await check('Its types resolve in CommonJS under the old module resolution', () =>
    run(
      project,
      `node node_modules/typescript/bin/tsc ${COMPILE} --module commonjs --skipLibCheck --outDir old`,
    ),
  );

  await check(`A CDK app with its own rules synthesizes on Node ${systemVersion}`, async () => {
    await run(project, 'node old/app.cjs');
    assert.match(read('cdk.out/Shop.template.json'), /"shout"/);
    const deployed = globSync('cdk.out/asset.*/rules.mjs', { cwd: project });
    assert(deployed.length > 0 && deployed.every((file) => read(file).includes('toUpperCase')));
    const imported = `import { Hookwheel } from 'hookwheel'; console.log(typeof Hookwheel)`;
    assert.equal(await run(project, `node --input-type module --eval "${imported}"`), 'function');
  });
}

async function readConsole(url: string): Promise<void> {
  const page = await (await fetch(`${url}/console`)).text();
  const [, path, integrity] = /<script .*src="(.+?)" integrity="(.+?)"/.exec(page) ?? assert.fail(page);
  assert.match(page, /<style>.*\.sidebar/);
  assert.match(await (await fetch(url + path, { integrity })).text(), /Sign in to Hookwheel/);
  assert.match(read('node_modules/hookwheel/.dist/LICENCES.txt'), /^react-dom /m);
}

async function useClient(): Promise<void> {
  await check('Its types resolve in ES modules and CommonJS under nodenext', () => {
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    return run(project, `"${process.execPath}" "${tsc}" ${COMPILE} send.mts --module nodenext --outDir new`);
  });

  await check('The client loads no CDK and no AWS SDK', async () => {
    const files = (await run(project, `"${process.execPath}" loaded.mjs`)).split('\n');
    assert.deepEqual(
      files.map((file) => basename(file)),
      ['client.js', 'client.cjs'],
    );
    // A bundle names the source of each of its parts.
    for (const file of files) assert.doesNotMatch(readFileSync(file, 'utf8'), /@aws-sdk|@smithy|aws-cdk/);
  });

  if (Number.parseInt(systemVersion) < 24) {
    await check(`On Node ${systemVersion}, \`hookwheel dev\` names a command, and that runs`, async () => {
      const refusal = await run(project, 'npx --no -- hookwheel dev --port 0').catch(String);
      const [command] = /npm install .*/.exec(refusal) ?? assert.fail(refusal);
      await run(project, command);
    });
  }

  await check('`npx hookwheel dev` delivers a signed webhook sent with the client', async () => {
    await using dev = await startDev(project, ['--rules', 'rules.ts', '--caller', 'caller.ts']);
    const received = await run(project, `"${systemNode}" new/send.mjs`, dev.env);
    assert.deepEqual(JSON.parse(received), { body: { text: 'PAID' }, via: 'caller' });
    const tasks = await run(project, 'npx --no -- hookwheel tasks list --namespace shop --json', dev.env);
    assert.match(tasks, /order\.\*/);
    await check('It serves the console, whose licences it carries', () => readConsole(dev.url));
  });
  await useOwnApp();
}

const DECLARED_FILE = `name: shop
tasks:
  once: { delay: 0s, destination: jobs, requestBody: { id: '\${ID:-once}' } }
`;

/** The app of the docs, but for its wait. */
async function useOwnApp(): Promise<void> {
  writeFileSync(
    join(project, 'shop.mts'),
    blocksOf('docs/declare-in-cdk.md')[0]!.text.replace("'30s'", "'1s'"),
  );
  writeFileSync(
    join(project, 'event.json'),
    '{"id": "paid", "type": "invoice.paid", "data": {"object": {"customer": "ann"}}}',
  );
  await using dev = await startDev(project, ['--app', 'node shop.mts', '--data', 'shop-data']);
  const hookwheel = (words: string) =>
    run(project, `"${systemNode}" node_modules/.bin/hookwheel ${words} --namespace shop`, dev.env);

  await check(`On Node ${systemVersion}, a second \`hookwheel apply\` changes nothing`, async () => {
    await hookwheel('init');
    assert.match(await hookwheel('validate'), /is valid/);
    writeFileSync(join(project, 'hookwheel.yaml'), DECLARED_FILE);
    assert.match(await hookwheel('apply --yes'), /created 1 task/);
    assert.match(await hookwheel('apply'), /^Nothing to change/);
  });

  await check("The docs' CDK app runs under `dev --app`, and the AWS SDK reads its queue", async () => {
    await hookwheel('send --source billing --file event.json');
    const QueueUrl = /Shop\/Jobs +(\S+)/.exec(dev.banner)?.[1] ?? assert.fail(dev.banner);
    const sqs = new SQSClient(awsSettings({ awsEndpoint: new URL(QueueUrl).origin }));
    const ids: string[] = [];
    await eventually(async () => {
      const { Messages = [] } = await sqs.send(
        new ReceiveMessageCommand({ QueueUrl, VisibilityTimeout: 600 }),
      );
      ids.push(...Messages.map(({ Body }) => JSON.parse(Body!).id));
      assert.deepEqual(ids.toSorted(), ['once', 'paid']);
    });
  });

  await check('A prune deletes what has left the file, and nothing else', async () => {
    writeFileSync(join(project, 'hookwheel.yaml'), 'name: shop');
    assert.match(await hookwheel('apply --prune --yes'), /^- task once\nApplied: deleted 1 task/);
  });
}

// Both must end before the folder is removed, so a failure waits for the other.
for (const result of await Promise.allSettled([useConstruct(), useClient()])) {
  if (result.status === 'rejected') throw result.reason;
}
