import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** A copy of this repository at some commit, with its dependencies installed. */
export class Checkout {
  readonly #root: string;

  constructor(root: string | undefined) {
    if (root === undefined) throw new Error('Give the path of a checkout whose dependencies are installed.');
    this.#root = resolve(root);
  }

  get commit(): string {
    return execFileSync('git', ['rev-parse', '--short=7', 'HEAD'], { cwd: this.#root }).toString().trim();
  }

  path(file: string): string {
    return join(this.#root, file);
  }

  /** Empty if this commit has no such file. */
  read(file: string): string {
    return existsSync(this.path(file)) ? readFileSync(this.path(file), 'utf8') : '';
  }

  import<Module>(file: string): Promise<Module> {
    return import(pathToFileURL(this.path(file)).href);
  }
}
