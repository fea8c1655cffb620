import type { ReactNode } from 'react';
import { CheckField, TextField } from '../../parts/fields.tsx';
import { Card } from '../../parts/page.tsx';
import type { Binding } from './binding.ts';
import { More } from './more.tsx';

export function FlowSection({ form }: { form: Binding }): ReactNode {
  const { text, helped, tick } = form;
  return (
    <Card title="Flow and failure">
      <div className="stack">
        <div className="field-row">
          <TextField
            label="Concurrency"
            placeholder="1"
            suggestions={['unlimited']}
            {...text('concurrency')}
            hint="Attempts at once: a number, or `unlimited`."
          />
          <TextField
            label="Rate limit"
            placeholder="None"
            {...text('rateLimit')}
            hint="The most attempts a second."
          />
        </div>
        <div className="field-row">
          <CheckField
            label="Use a breaker"
            {...tick('breaker')}
            hint="While the receiver is down, deliveries wait without spending retries."
          />
          <CheckField
            label="Keep events in order"
            {...tick('ordered')}
            hint="Each fork finishes one event before it begins the next."
          />
          <CheckField
            label="Fire timers precisely"
            {...tick('precise')}
            hint="Within about 100 ms instead of a second. A function waits for each, which costs more."
          />
        </div>
        <More
          title="Retries"
          form={form}
          names={['retryLimit', 'retryDelay', 'retryFactor', 'retryMaxDelay', 'maxErrors']}
        >
          <div className="field-row">
            <TextField label="Retry limit" {...helped('retryLimit')} />
            <TextField label="First wait" {...helped('retryDelay')} />
          </div>
          <div className="field-row">
            <TextField label="Factor" {...helped('retryFactor')} />
            <TextField label="Longest retry wait" {...helped('retryMaxDelay')} />
          </div>
          <TextField label="Halt after" {...helped('maxErrors')} />
        </More>
        {form.draft.breaker && (
          <More
            title="Breaker settings"
            form={form}
            names={['breaker.failures', 'breaker.cooldown', 'breaker.maxCooldown', 'breaker.giveUpAfter']}
          >
            <div className="field-row">
              <TextField label="Failures" {...helped('breaker.failures')} />
              <TextField label="Cooldown" {...helped('breaker.cooldown')} />
            </div>
            <div className="field-row">
              <TextField label="Longest cooldown" {...helped('breaker.maxCooldown')} />
              <TextField label="Give up after" {...helped('breaker.giveUpAfter')} />
            </div>
          </More>
        )}
      </div>
    </Card>
  );
}
