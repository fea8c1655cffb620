/** The fields that say how a task's deliveries wait: in order, in batches, and through an outage. */
import * as z from 'zod';
import { DAY, SECOND } from '../time/duration.ts';
import { BATCH_DEFAULTS, MAX_BATCH_WAIT_MS } from './batch.ts';
import { BREAKER_DEFAULTS } from './breaker.ts';
import { duration, numeric } from './fields.ts';
import { LIMITS } from './limits.ts';

const batch = z.strictObject({
  size: numeric(z.int().min(1).max(LIMITS.batchEvents))
    .optional()
    .describe(`The most events in a batch, up to 1,000. The default is \`${BATCH_DEFAULTS.size}\`.`),
  wait: duration(1, MAX_BATCH_WAIT_MS)
    .optional()
    .describe(
      `A batch goes this long after its first event at the latest. The default is \`${BATCH_DEFAULTS.wait}\`, or \`7d\` beside \`quiet\`.`,
    ),
  quiet: duration(1, MAX_BATCH_WAIT_MS)
    .optional()
    .describe('A batch goes once no event has come for this long, like a debounce that keeps every event.'),
});

const breaker = z.strictObject({
  failures: numeric(z.int().min(1).max(100))
    .optional()
    .describe(
      `This many failed attempts in a row open it, if they are of more than one delivery. The default is \`${BREAKER_DEFAULTS.failures}\`.`,
    ),
  cooldown: duration(SECOND, DAY)
    .optional()
    .describe(
      `The wait before the first probe, which doubles with each. The default is \`${BREAKER_DEFAULTS.cooldown}\`.`,
    ),
  maxCooldown: duration(SECOND, DAY)
    .optional()
    .describe(`The longest wait between probes. The default is \`${BREAKER_DEFAULTS.maxCooldown}\`.`),
  giveUpAfter: duration(SECOND, 365 * DAY)
    .optional()
    .describe(
      `After it has been open this long, deliveries spend their retries again. The default is \`${BREAKER_DEFAULTS.giveUpAfter}\`.`,
    ),
});

export const lineFields = {
  ordered: z
    .boolean()
    .describe(
      'With true, the task and each of its forks deliver their events in the order of acceptance, and finish one before they begin the next. The default is `false`.',
    ),
  batch: z
    .union([z.boolean(), batch], {
      error: 'must be true, false or an object such as {"size": 100, "wait": "10s"}',
    })
    .describe(
      'The task or fork collects its events and delivers them together, as `{events: [{id, eventPattern, createdAt, body}]}`. With true it takes the defaults.',
    ),
  breaker: z
    .union([z.boolean(), breaker], { error: 'must be true, false or an object such as {"failures": 5}' })
    .describe(
      'While the receiver is down, deliveries wait without spending retries, and probes find out when it is back. With true it takes the defaults.',
    ),
};
