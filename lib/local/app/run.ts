/** Runs the user's CDK app as the CDK's command line would, but for the local account and region. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { messageOf } from '../../model/contract/errors.ts';
import { KEEP_DECLARER } from '../../model/deployment/declared.ts';
import { StartError } from '../errors.ts';
import { HOST_CONTEXT } from '../template/context.ts';
import { ACCOUNT, REGION } from '../template/identity.ts';

const SHOWN_LINES = 30;

function readSettings(file: string): { app?: unknown; context?: object } {
  try {
    return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as object) : {};
  } catch (error) {
    throw new StartError(`${file} cannot be read: ${messageOf(error)}`);
  }
}

function commandOf(app: string | true): string {
  const command = app === true ? readSettings('cdk.json').app : app;
  if (typeof command === 'string') return command;
  throw new StartError(
    `There is no cdk.json with an "app" in this folder. Give the command, as in --app 'node app.ts'.`,
  );
}

/** Lambda runs a `.js` file as CommonJS, and supplies the AWS SDK, which here has to come from the project. */
function prepareFolder(folder: string): void {
  if (existsSync(folder)) return;
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
}

async function synthesize(command: string, outdir: string): Promise<void> {
  const contextFile = join(outdir, 'context.json');
  const context = {
    ...readSettings('cdk.context.json'),
    ...readSettings('cdk.json').context,
    ...HOST_CONTEXT,
    [KEEP_DECLARER]: true,
  };
  writeFileSync(contextFile, JSON.stringify(context));
  const env = {
    ...process.env,
    PATH: [resolve('node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter),
    CDK_OUTDIR: outdir,
    CDK_DEFAULT_ACCOUNT: ACCOUNT,
    CDK_DEFAULT_REGION: REGION,
    // A file, since a project's looked-up context can be too large for a variable.
    CONTEXT_OVERFLOW_LOCATION_ENV: contextFile,
  };
  const child = spawn(command, { shell: true, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output += text));
  const [code] = (await once(child, 'close')) as [number | null];
  if (code === 0) return;
  const lines = output
    .split('\n')
    .filter((line) => line.trim() && line.length < 2000 && !/^\s+at .*(node:|node_modules)/.test(line));
  throw new StartError([`The app (${command}) failed:`, ...lines.slice(-SHOWN_LINES)].join('\n'));
}

/** Answers a new folder inside `folder` that holds the app's cloud assembly. `app` may name an assembly too. */
export async function runApp(app: string | true, folder: string): Promise<string> {
  const command = commandOf(app);
  prepareFolder(folder);
  const outdir = mkdtempSync(join(folder, 'assembly-'));
  if (existsSync(join(command, 'manifest.json'))) cpSync(command, outdir, { recursive: true });
  else await synthesize(command, outdir);
  if (existsSync(join(outdir, 'manifest.json'))) return outdir;
  throw new StartError(
    `The app (${command}) wrote no CDK assembly where it was asked to. If its App sets outdir, leave that out.`,
  );
}
