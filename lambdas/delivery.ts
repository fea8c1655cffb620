import { createRuntime } from '../lib/aws/runtime.ts';
import { deliveriesConsumer } from '../lib/engine/deliver.ts';
import { queueHandler } from '../lib/engine/invocation/consume.ts';
import { lambda } from './lambda.ts';

export const handler = lambda(queueHandler(createRuntime(process.env), deliveriesConsumer));
