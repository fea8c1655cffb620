/** The console's page and script, with the policy that lets a browser run those and nothing else. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { CONSOLE_FILES, CONSOLE_PATH } from '../../model/deployment/console.ts';

/** No namespace's id starts with an underscore, so no page has such a path. */
export const ASSETS_PATH = `${CONSOLE_PATH}/_/`;

export interface Asset {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
  readonly headers: Readonly<Record<string, string>>;
}

export interface Site {
  readonly page: Asset;
  readonly script: Asset;
  readonly scriptPath: string;
}

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#5b63e6" stroke-width="2.4" stroke-linecap="round"><circle cx="12" cy="12" r="10"/><path d="M14.5 2.5V13a3.25 3.25 0 0 1-6.5 0v-2.5l2 1.7"/></svg>',
);

function digestOf(contents: Buffer): Buffer {
  return createHash('sha256').update(contents).digest();
}

function hashSource(contents: Buffer): string {
  return `sha256-${digestOf(contents).toString('base64')}`;
}

/** Not `'self'` for scripts or styles: this origin also serves bytes that strangers have sent. */
function policyOf(script: Buffer, style: Buffer): string {
  return [
    "default-src 'none'",
    `script-src '${hashSource(script)}'`,
    `style-src '${hashSource(style)}'`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; ');
}

/** The style sheet is inside the page, since a policy cannot name a linked one by its hash. */
function pageOf(scriptPath: string, script: Buffer, style: Buffer): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>Hookwheel</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<style>${style.toString()}</style>
<script type="module" src="${scriptPath}" integrity="${hashSource(script)}"></script>
</head>
<body><div id="root"></div><noscript>The Hookwheel console needs JavaScript.</noscript></body>
</html>
`;
}

function assetOf(plain: Buffer, headers: Record<string, string>): Asset {
  return { plain, gzipped: gzipSync(plain), headers };
}

export function readSite(folder: string): Site {
  const script = readFileSync(join(folder, CONSOLE_FILES.script));
  const style = readFileSync(join(folder, CONSOLE_FILES.style));
  const scriptPath = `${ASSETS_PATH}${digestOf(script).toString('hex').slice(0, 16)}.js`;
  return {
    scriptPath,
    script: assetOf(script, {
      'content-type': 'text/javascript; charset=utf-8',
      'cache-control': 'public, max-age=31536000, immutable',
    }),
    page: assetOf(Buffer.from(pageOf(scriptPath, script, style)), {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policyOf(script, style),
      'cross-origin-opener-policy': 'same-origin',
      'referrer-policy': 'no-referrer',
    }),
  };
}
