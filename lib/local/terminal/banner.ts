import { resolve } from 'node:path';
import { styleText } from 'node:util';
import { signInLink } from '../../model/deployment/console.ts';
import { DECLARED_RESOURCE_TYPES } from '../../model/deployment/declared.ts';
import { sourceUrl } from '../../model/deployment/functions.ts';
import type { LocalStack, LocalStackOptions } from '../index.ts';
import { REGION } from '../template/identity.ts';
import { printable } from './log-format.ts';

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length ? [title, '', ...lines.map((line) => `  ${printable(line)}`), ''] : [];
}

/** The local names of what the app has, and what of it is missing. */
function appLines({ url, template, notes }: LocalStack): string[] {
  const sources = template
    .all(DECLARED_RESOURCE_TYPES.source)
    .map(
      ({ properties: { Namespace, Id } }) =>
        [`Source ${Namespace}/${Id}`, sourceUrl(url, Namespace, Id)] as const,
    );
  const names = [...sources, ...Object.entries(template.outputs)];
  const width = Math.max(...names.map(([label]) => label.length));
  return [
    ...section(
      'From your app:',
      names.map(([label, value]) => `${label.padEnd(width)}  ${value}`),
    ),
    ...section('Left out, or not as on AWS:', notes),
  ];
}

/** What a newcomer needs once the stack is ready. Without an echo receiver, the task is one to pull from. */
export function banner(
  stack: LocalStack,
  { data, app }: LocalStackOptions,
  echoUrl: string | undefined,
): string {
  const curl = (method: string, path: string, body: object): string =>
    `  curl -w '\\n' -X ${method} ${stack.url}/v1/namespaces/default${path} -H ${quoted(`Authorization: Bearer ${stack.apiKey}`)} -d ${quoted(JSON.stringify(body))}`;
  const facts = {
    URL: stack.url,
    Console: signInLink(stack.url, stack.apiKey),
    'API key': stack.apiKey,
    'AWS endpoint': `${stack.awsEndpoint} (${REGION}, any credentials)`,
    'Inbound topic': stack.inboundTopicArn,
    'Event bus': stack.eventBusName,
    Data: resolve(data),
  };
  const destination = echoUrl ? { requestUrl: `${echoUrl}/hello` } : { pull: true };
  return [
    styleText('bold', 'Hookwheel is running.'),
    '',
    ...Object.entries(facts).flatMap(([label, value]) => (value ? [`  ${label.padEnd(14)} ${value}`] : [])),
    '',
    ...(app === undefined ? [] : appLines(stack)),
    'In another terminal, register a task and send it an event:',
    '',
    curl('PUT', '/tasks/hello', { eventPattern: 'hello.*', ...destination }),
    curl('POST', '/events', { eventPattern: 'hello.world', requestBody: { greeting: 'Hello' } }),
    ...(echoUrl ? [] : [curl('POST', '/tasks/hello/pull', { wait: '10s' })]),
    '',
    'Attempts appear below. Ctrl-C stops.',
    '',
  ].join('\n');
}
