/** Runs in a thread of its own, and synthesizes the ready stack into a folder. */
import { workerData } from 'node:worker_threads';
import { App, Duration } from 'aws-cdk-lib';
import cdk from '../../../cdk.json' with { type: 'json' };
import { ReadyStack } from '../../stack/ready-stack.ts';
import { STACK_NAME } from './identity.ts';
import type { StackProps } from './props.ts';

const { outdir, logRetentionDays: days, ...props } = workerData as StackProps & { outdir: string };
const context = {
  ...cdk.context,
  // These tell the host which folder holds a function's code, and which function it is.
  'aws:cdk:enable-asset-metadata': true,
  'aws:cdk:enable-path-metadata': true,
  // `cdk synth` validates the template; here that would only slow the start.
  '@aws-cdk/core:validateAgainstDefaultRules': false,
};
const app = new App({ outdir, context, stackTraces: false, treeMetadata: false });
new ReadyStack(app, STACK_NAME, {
  ...props,
  logRetention: typeof days === 'number' ? Duration.days(days) : days,
});
app.synth();
