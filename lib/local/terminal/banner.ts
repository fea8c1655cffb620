import { styleText } from 'node:util';
import { signInLink } from '../../model/deployment/console.ts';
import type { LocalStack } from '../index.ts';
import { REGION } from '../template/identity.ts';

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** What a newcomer needs once the stack is ready. Without an echo receiver, the task is one to pull from. */
export function banner(stack: LocalStack, data: string, echoUrl: string | undefined): string {
  const curl = (method: string, path: string, body: object): string =>
    `  curl -w '\\n' -X ${method} ${stack.url}/v1/namespaces/default${path} -H ${quoted(`Authorization: Bearer ${stack.apiKey}`)} -d ${quoted(JSON.stringify(body))}`;
  const facts = {
    URL: stack.url,
    Console: signInLink(stack.url, stack.apiKey),
    'API key': stack.apiKey,
    'AWS endpoint': `${stack.awsEndpoint} (${REGION}, any credentials)`,
    'Inbound topic': stack.inboundTopicArn,
    'Event bus': stack.eventBusName,
    Data: data,
  };
  const destination = echoUrl ? { requestUrl: `${echoUrl}/hello` } : { pull: true };
  return [
    styleText('bold', 'Hookwheel is running.'),
    '',
    ...Object.entries(facts).map(([label, value]) => `  ${label.padEnd(14)} ${value}`),
    '',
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
