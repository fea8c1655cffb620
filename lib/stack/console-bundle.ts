/** Turns the web console into the script and the style sheet that the api function serves. */
import { buildSync } from 'esbuild';
import { basename, join } from 'node:path';
import { CONSOLE_FILES } from '../model/deployment/console.ts';

export interface ConsoleBundle {
  readonly files: readonly { readonly name: string; readonly contents: Uint8Array }[];
  /** The source files, from the working directory. */
  readonly inputs: readonly string[];
}

export function bundleConsole(): ConsoleBundle {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [
      { in: join(import.meta.dirname, '../console/main.tsx'), out: basename(CONSOLE_FILES.script, '.js') },
      {
        in: join(import.meta.dirname, '../console/styles/index.css'),
        out: basename(CONSOLE_FILES.style, '.css'),
      },
    ],
    bundle: true,
    platform: 'browser',
    target: ['chrome123', 'firefox128', 'safari18'],
    format: 'esm',
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    minify: true,
    // Never written to: it only gives the output files their names.
    outdir: 'bundle',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  return {
    files: outputFiles.map(({ path, contents }) => ({ name: basename(path), contents })),
    inputs: Object.keys(metafile.inputs),
  };
}
