import type { ReactNode } from 'react';
import { type Choices, SelectField, TextField } from '../../parts/fields.tsx';
import { Card } from '../../parts/page.tsx';
import { LOCAL_ZONE } from '../../text/time.ts';
import type { Binding } from './binding.ts';
import { More } from './more.tsx';

const SCHEDULES: Choices = [
  ['', 'None'],
  ['once', 'Once'],
  ['interval', 'At an interval'],
  ['cron', 'Cron'],
];

const OVERLAPS: Choices = [
  ['queue', 'Fire anyway'],
  ['skip', 'Skip the occurrence'],
];

const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone').filter((zone) => zone !== 'UTC')];
const IN_LOCAL_TIME = `In your own time zone, ${LOCAL_ZONE}.`;

export function ScheduleSection({ form, nextTimes }: { form: Binding; nextTimes: ReactNode }): ReactNode {
  const { text, helped } = form;
  const { schedule } = form.draft;
  const repeats = schedule === 'interval' || schedule === 'cron';
  // The time of a one-off must not linger unseen as the start of a repeat.
  const choose = (kind: string): void => {
    text('schedule').onChange(kind);
    text('scheduledDate').onChange('');
  };
  return (
    <Card title="On a schedule">
      <div className="stack">
        <div className="field-row">
          <SelectField label="Schedule" choices={SCHEDULES} {...text('schedule')} onChange={choose} />
          {schedule === 'once' && (
            <TextField label="At" type="datetime-local" {...text('scheduledDate')} hint={IN_LOCAL_TIME} />
          )}
          {schedule === 'interval' && (
            <TextField
              label="Every"
              placeholder="15m"
              {...text('every')}
              hint="Such as `90s`, `2h` or `7d`."
            />
          )}
          {schedule === 'cron' && (
            <>
              <TextField
                label="Cron expression"
                mono
                placeholder="0 9 * * MON-FRI"
                {...text('cron')}
                hint="Five fields, or six with seconds."
              />
              <TextField label="Time zone" placeholder="UTC" suggestions={ZONES} {...text('timezone')} />
            </>
          )}
        </div>
        {schedule && nextTimes}
        <More
          title="Start, end and overlap"
          form={form}
          names={[
            'noBefore',
            'noAfter',
            'repeatMax',
            'repeatOverlap',
            ...(repeats ? (['scheduledDate'] as const) : []),
          ]}
        >
          <div className="field-row">
            <TextField label="Not before" type="datetime-local" {...text('noBefore')} hint={IN_LOCAL_TIME} />
            <TextField label="Not after" type="datetime-local" {...text('noAfter')} hint={IN_LOCAL_TIME} />
          </div>
          {repeats && (
            <div className="field-row">
              <TextField
                label="Start at"
                type="datetime-local"
                {...text('scheduledDate')}
                hint="Setting this starts the schedule again."
              />
              <SelectField
                label="If the last delivery is unfinished"
                choices={OVERLAPS}
                {...text('repeatOverlap')}
              />
            </div>
          )}
          <TextField label="Most executions" {...helped('repeatMax')} />
        </More>
      </div>
    </Card>
  );
}
