/** Runs in a thread of its own, and synthesizes the ready stack into a folder. */
import { workerData } from 'node:worker_threads';
import { App, Duration } from 'aws-cdk-lib';
import cdk from '../../../cdk.json' with { type: 'json' };
import { ReadyStack } from '../../stack/ready-stack.ts';
import { HOST_CONTEXT } from './context.ts';
import { STACK_NAME } from './identity.ts';
import type { StackProps } from './props.ts';

const { outdir, logRetentionDays: days, ...props } = workerData as StackProps & { outdir: string };
const context = { ...cdk.context, ...HOST_CONTEXT };
const app = new App({ outdir, context, stackTraces: false, treeMetadata: false });
new ReadyStack(app, STACK_NAME, {
  ...props,
  logRetention: typeof days === 'number' ? Duration.days(days) : days,
});
app.synth();
