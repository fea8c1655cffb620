/** `npm run client-types`: brings the client's generated types up to date with the schemas. */
import { writeFileSync } from 'node:fs';
import { CLIENT_TYPES_FILE, clientTypes } from './client-types.ts';

writeFileSync(CLIENT_TYPES_FILE, await clientTypes());
