/** Rules run in threads, one call in each at a time, since only a thread can be stopped in an endless loop. */
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { perRuntime } from '../../../aws/runtime.ts';
import { messageOf } from '../../../model/contract/errors.ts';
import { RULES_FILE } from '../../../model/deployment/functions.ts';
import { formatDuration, SECOND } from '../../../model/time/duration.ts';
import type { Context } from '../../invocation/context.ts';
import { type Owner, Turns } from './turns.ts';
import { type RuleAnswer, type RuleCall, serveRules } from './worker.ts';

const CALL_MS = 5 * SECOND;
const LOAD_MS = 15 * SECOND;
const HEAP_MB = 192;

const pool = perRuntime(({ config }) => ({
  module: pathToFileURL(join(config.variables.LAMBDA_TASK_ROOT ?? '.', RULES_FILE)).href,
  turns: new Turns(),
  idle: new Set<Worker>(),
}));

/** Rejects with the reason, as the end of a sentence about the rule. */
async function nextMessage(worker: Worker, timeoutMs: number): Promise<unknown> {
  const done = new AbortController();
  const { signal } = done;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`took over ${formatDuration(timeoutMs)}`)), timeoutMs);
  });
  const crashed = (error: unknown): never => {
    throw new Error(`crashed: ${messageOf(error)}`);
  };
  const exited = once(worker, 'exit', { signal }).then(() => crashed('it ended its own thread'), crashed);
  try {
    return await Promise.race([
      once(worker, 'message', { signal }).then(([message]) => message as unknown, crashed),
      exited,
      late,
    ]);
  } finally {
    clearTimeout(timer);
    done.abort();
  }
}

function startWorker({ module, idle }: ReturnType<typeof pool>): Worker {
  const source = `(${serveRules.toString()})(() => import(${JSON.stringify(module)}))`;
  // Lambda sets this flag for the whole process, where it would override the thread's own limit.
  setFlagsFromString('--max-old-space-size=0');
  const worker = new Worker(source, {
    eval: true,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  const forget = (): void => void idle.delete(worker);
  worker.on('error', forget).on('exit', forget).unref();
  return worker;
}

/** A task outlives the module that it was checked against. */
function whyMissing(rules: readonly string[]): string {
  const remedy = 'with --rules FILE locally, or as the rules prop on AWS';
  return rules.length
    ? `is not exported by this stack's rules module. Give the stack a module that exports it: ${remedy}`
    : `cannot run, because this stack has no rules module. Give it one: ${remedy}`;
}

export async function callRule(context: Context, call: RuleCall, owner: Owner): Promise<RuleAnswer> {
  const { rules } = context.config;
  if (!rules.includes(call.name)) return { error: whyMissing(rules) };
  const threads = pool(context);
  return threads.turns.take(owner, async () => {
    // Our own shortage of time is a fault, to be tried again, and no failure of the rule's.
    if (context.timeLeft() < CALL_MS + SECOND) throw new Error('This invocation has no time left for a rule');
    const [waiting] = threads.idle;
    const worker = waiting ?? startWorker(threads);
    threads.idle.delete(worker);
    try {
      if (!waiting) await nextMessage(worker, LOAD_MS);
      worker.postMessage(call);
      const answer = (await nextMessage(worker, CALL_MS)) as RuleAnswer;
      threads.idle.add(worker);
      return answer;
    } catch (error) {
      void worker.terminate();
      return { error: messageOf(error) };
    }
  });
}
