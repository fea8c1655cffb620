import { createStore } from './store.ts';

/** Whether the latest read got no answer at all. Every card would say so, so one banner does instead. */
export const unreachable = createStore(false);
