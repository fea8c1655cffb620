import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';

const TIMEOUT_MS = 300_000;

/** A user's shell: the system's Node, and nothing that this checkout or its npm script has set. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix$|INIT_CWD$|HOOKWHEEL_|AWS_|CDK_)/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !/node_modules.\.bin$/.test(folder))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
};

/** Gives the standard output. A failure's message holds all that was printed. */
export async function run(cwd: string, command: string, env: object = {}): Promise<string> {
  const options = { cwd, env: { ...ENVIRONMENT, ...env }, timeout: TIMEOUT_MS };
  const { stdout } = await promisify(exec)(command, options).catch((error: Error & { stdout: string }) => {
    throw new Error(error.message + error.stdout);
  });
  return stdout.trim();
}

export interface Dev extends AsyncDisposable {
  readonly url: string;
  readonly banner: string;
  /** The variables that point a client at it. */
  readonly env: object;
}

/** `npx hookwheel dev`, once it is ready. */
export async function startDev(cwd: string, flags: string[]): Promise<Dev> {
  const child = spawn('npx', ['--no', '--', 'hookwheel', 'dev', '--port', '0', ...flags], {
    cwd,
    env: { ...ENVIRONMENT, HOOKWHEEL_API_KEY: 'key' },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: TIMEOUT_MS,
  });
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (chunk: Buffer) => {
      const [, found] = /URL +(\S+)\n.*Ctrl-C stops/s.exec((output += chunk.toString())) ?? [];
      if (found) resolve(found);
    });
    void closed.then(() => reject(new Error(`hookwheel dev did not start:\n${output}`)), reject);
  });
  return {
    url,
    banner: output,
    env: { HOOKWHEEL_URL: url, HOOKWHEEL_API_KEY: 'key' },
    async [Symbol.asyncDispose]() {
      child.kill('SIGKILL');
      await closed;
    },
  };
}
