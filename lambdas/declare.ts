import { resourceHandler } from '../lib/api/declared/cloudformation.ts';
import { createRuntime, type Runtime } from '../lib/aws/runtime.ts';
import { lambda } from './lambda.ts';

let runtime: Runtime | undefined;

export const handler = lambda(resourceHandler(() => (runtime ??= createRuntime(process.env))));
