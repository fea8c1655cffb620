import { isJsonObject } from '../../model/data/json.ts';
import { idAt } from '../naming.ts';
import type { Provider } from '../provider.ts';
import { requireHeader, requireMatch } from '../verify.ts';

export const telegram: Provider = {
  verify(arrival) {
    const offered = requireHeader(arrival, 'x-telegram-bot-api-secret-token');
    requireMatch(arrival, [offered], (secret) => secret, 'token');
  },
  read(arrival) {
    const update = arrival.data();
    // An update has one field beside its id, which is named for its kind.
    const type = isJsonObject(update) ? Object.keys(update).find((key) => key !== 'update_id') : undefined;
    return { type, id: idAt(update, 'update_id') };
  },
};
