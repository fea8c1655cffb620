/** A file or standard input, as bytes that can be read more than once without being held in memory. */
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../model/contract/errors.ts';
import { CliError } from '../exit.ts';

export interface Input {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** From the start, each time. */
  readonly chunks: () => AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface SizeLimit {
  readonly bytes: number;
  /** Completes "rows.csv is too large: ". */
  readonly rule: string;
}

type Content = Omit<Input, 'name'>;

const CHUNK_BYTES = 64 * 1024;
/** Less than this from a pipe, such as a secret, never touches the disk. */
const HELD_BYTES = 4 * 1024 * 1024;

const UNREADABLE: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function nameOf(file: string): string {
  return file === '-' ? 'stdin' : file;
}

export function tooLarge(name: string, { rule }: SizeLimit): CliError {
  return new CliError(`${name} is too large: ${rule}.`);
}

/** `-` is standard input. A file over the limit is refused unread, and a pipe as soon as it passes it. */
export async function withInput<Result>(
  file: string,
  limit: SizeLimit | undefined,
  use: (input: Input) => Promise<Result>,
): Promise<Result> {
  const name = nameOf(file);
  const handles: FileHandle[] = [];
  const checkSize = (size: number): void => {
    if (limit && size > limit.bytes) throw tooLarge(name, limit);
  };
  try {
    const content = await contentOf(file, handles, checkSize).catch((error: NodeJS.ErrnoException) => {
      if (error instanceof CliError) throw error;
      throw new CliError(`Cannot read ${name}: ${UNREADABLE[error.code ?? ''] ?? messageOf(error)}.`);
    });
    return await use({ name, ...content });
  } finally {
    await Promise.all(handles.map((handle) => handle.close()));
  }
}

async function contentOf(
  file: string,
  handles: FileHandle[],
  checkSize: (size: number) => void,
): Promise<Content> {
  if (file === '-') return copyOf(process.stdin, handles, checkSize);
  const handle = await open(file);
  handles.push(handle);
  const stats = await handle.stat();
  // A pipe, such as the shell's <(…), has no size and can be read only once.
  if (!stats.isFile() || !stats.size)
    return copyOf(handle.createReadStream({ autoClose: false }), handles, checkSize);
  checkSize(stats.size);
  return firstBytesOf(handle, stats.size);
}

/** What is appended to the file meanwhile is left out, so that a second reading meets nothing unchecked. */
function firstBytesOf(handle: FileHandle, size: number): Content {
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let position = 0; position < size;) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - position));
      const { bytesRead } = await handle.read({ buffer, position });
      if (!bytesRead) throw new CliError('The file became shorter while it was being read.');
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
  return { size, chunks };
}

async function copyOf(
  pipe: AsyncIterable<Buffer>,
  handles: FileHandle[],
  checkSize: (size: number) => void,
): Promise<Content> {
  const held: Buffer[] = [];
  let copy: FileHandle | undefined;
  let size = 0;
  for await (const chunk of pipe) {
    checkSize((size += chunk.length));
    held.push(chunk);
    if (size <= HELD_BYTES) continue;
    if (!copy) handles.push((copy = await namelessFile()));
    await copy.appendFile(Buffer.concat(held.splice(0)));
  }
  return copy ? firstBytesOf(copy, size) : { size, chunks: () => [Buffer.concat(held)] };
}

/** Unlinked at once, so that nothing is left behind however the command ends. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `hookwheel-${randomUUID()}`);
  const handle = await open(path, 'ax+', 0o600).catch((error: unknown) => {
    throw new CliError(`Cannot keep a copy of the input in ${tmpdir()}: ${messageOf(error)}.`);
  });
  await unlink(path);
  return handle;
}

export async function allBytes({ chunks }: Input): Promise<Buffer> {
  const all: Buffer[] = [];
  for await (const chunk of chunks()) all.push(chunk);
  return Buffer.concat(all);
}
