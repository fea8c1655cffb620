/** The requests and messages that Hookwheel sends. */
import { deliveryHeadersSchema, NOTIFICATIONS } from '../../model/contract/webhook-schemas.ts';
import { parametersOf, referenceTo } from './components.ts';
import { NOTIFICATION_EXAMPLE, ORDER } from './examples.ts';

export const WEBHOOK_TAG = {
  name: 'Webhooks',
  description: 'These are the requests and messages that Hookwheel sends.',
};

function delivery(): object {
  return {
    operationId: 'delivery',
    tags: [WEBHOOK_TAG.name],
    summary: "An attempt at a delivery, sent to a task's URL",
    description:
      'The method, the content type and the body are those of the task and its event; a POST of JSON is the default. The request is signed as in Standard Webhooks, and may come more than once.',
    security: [],
    parameters: parametersOf(deliveryHeadersSchema, 'header'),
    requestBody: { content: { 'application/json': { schema: {}, example: ORDER }, '*/*': {} } },
    responses: {
      202: {
        description:
          'The delivery has succeeded, unless its task has an `ackTimeout`. Then the attempt stays open until it is acknowledged.',
      },
      '2XX': { description: 'The delivery has succeeded.' },
      410: { description: 'The delivery fails at once, and its task becomes `MAX-ERRORS-REACHED`.' },
      default: {
        description: 'The attempt has failed, and is retried no sooner than a valid `Retry-After`.',
      },
    },
  };
}

function notification(type: string, summary: string): object {
  return {
    operationId: type.replace(/[.-](\w)/g, (_whole, letter: string) => letter.toUpperCase()),
    tags: [WEBHOOK_TAG.name],
    summary,
    description:
      "This is published to the stack's notifications topic in SNS, with `type`, `namespace` and `taskId` as message attributes. An HTTP subscription gets it as the body with raw message delivery, and otherwise as `Message` in SNS's envelope.",
    security: [],
    requestBody: {
      content: {
        'application/json': {
          schema: referenceTo('Notification'),
          example: { ...NOTIFICATION_EXAMPLE, type },
        },
      },
    },
    responses: { '2XX': { description: 'The subscriber has the message.' } },
  };
}

export function webhooks(): Record<string, object> {
  const notifications = Object.entries(NOTIFICATIONS).map(
    ([type, summary]) => [type, { post: notification(type, summary) }] as const,
  );
  return { delivery: { post: delivery() }, ...Object.fromEntries(notifications) };
}
