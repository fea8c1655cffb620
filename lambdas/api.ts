import { withConsole } from '../lib/api/console/serve.ts';
import { httpHandler } from '../lib/api/http.ts';
import { ALL_ROUTES } from '../lib/api/routes/index.ts';
import { createRuntime } from '../lib/aws/runtime.ts';
import { lambda } from './lambda.ts';

const api = httpHandler(createRuntime(process.env), ALL_ROUTES);

export const handler = lambda(withConsole(api, import.meta.dirname));
