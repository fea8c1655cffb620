/** Real threads keep real time, so rules answer from the timeline instead. */
import { EventEmitter } from 'node:events';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';
import type { RuleAnswer, RuleCall } from '../../../lib/engine/executions/rules/worker.ts';
import type { World } from './world.ts';

export const RULE = 'split';

/** Never gives the same answer twice: each request says which call it came from, and how many that made. */
function split({ random, faults }: World, { input }: RuleCall): RuleAnswer {
  const { requestBody } = JSON.parse(input).request;
  if (requestBody.empty) return { output: '[]' };
  if (faults.active && random.chance(0.15)) return { error: 'threw: out of order' };
  const [call, parts] = [random.between(1, 1e9), random.between(1, 3)];
  const requests = Array.from({ length: parts }, (_, part) => ({
    requestBody: { ...requestBody, call, part, parts },
  }));
  return { output: JSON.stringify(requests) };
}

export function replaceThreads(world: World): void {
  class Worker extends EventEmitter {
    constructor() {
      super();
      world.timeline.after(20, () => this.emit('message', 'ready'));
    }

    postMessage(call: RuleCall): void {
      world.timeline.after(world.random.pick([2, 30, 400]), () => this.emit('message', split(world, call)));
    }

    unref(): void {}
  }
  Object.assign(threads, { Worker });
  syncBuiltinESMExports();
}
