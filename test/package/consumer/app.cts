import { App, Duration, Stack } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Hookwheel, type HookwheelProps } from 'hookwheel';
import { HookwheelClient } from 'hookwheel/client';

const app = new App({ outdir: 'cdk.out' });
const stack = new Stack(app, 'Shop');
const props: HookwheelProps = { rules: './rules.ts', caller: './caller.ts', logRetention: Duration.days(7) };
const hooks = new Hookwheel(stack, 'Hooks', props);
hooks.addSnsSource(new Topic(stack, 'Orders'), { namespace: 'shop' });
const shop = hooks.namespace('shop');
const destination = shop.addDestination('news', new Topic(stack, 'News'));
shop.addTask('daily', {
  cron: '0 9 * * *',
  ruleId: 'shout',
  conditionFilter: { path: 'a', operator: 'EQUALS', value: 1 },
  destination,
});
app.synth();

// @ts-expect-error The types are real: a task cannot be read without its id.
export const misuse = () => new HookwheelClient().getTask({ namespace: 'shop' });

// @ts-expect-error And a source is no destination.
export const mixUp = () => shop.addTask('a', { destination: shop.addSource('a', { provider: 'none' }) });
