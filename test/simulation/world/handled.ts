/** When each pass of an event was in a function's hands, which bounds when it met its tasks. */
import type { Timeline } from './timeline.ts';

interface Span {
  readonly eventId: string;
  readonly takenAt: number;
  processedAt: number;
}

export class Handled {
  /** By the id of the pass. */
  readonly passes = new Map<string, Span>();
  readonly #timeline: Timeline;
  /** The items of ordered tasks' intakes, which any worker for that task may have read until they were deleted. */
  readonly #intakes = new Map<string, { passIds: string[]; deletedAt: number }>();
  /** By event, when a function last said that it had read the tasks. */
  readonly #metAt = new Map<string, number>();

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
  }

  /** Answers what to call when the invocation that has these messages has ended. */
  take(messages: any[]): () => void {
    const startedAt = this.#timeline.now;
    const passes = messages.flatMap(({ run }) => run ?? []);
    for (const { id, event } of passes) this.#begin(id, event.id);
    return () => {
      const gens = messages.flatMap(({ type, lane }) => (type === 'intake' ? [lane.gen] : []));
      const drained = [...this.#intakes].flatMap(([key, { passIds, deletedAt }]) =>
        deletedAt >= startedAt && gens.some((gen) => key.includes(gen)) ? passIds : [],
      );
      for (const id of drained) this.#end(id, this.#timeline.now);
      for (const { run, direct } of messages.filter((message) => message.run)) {
        // The short path reads its tasks once, and its invocation goes on for as long as the attempts do.
        const metAt = (direct && this.#metAt.get(run.event.id)) || 0;
        this.#end(run.id, metAt >= startedAt ? metAt : this.#timeline.now);
      }
    };
  }

  noteMeeting(eventId: string): void {
    this.#metAt.set(eventId, this.#timeline.now);
  }

  /** Is shown each write of a BatchWriteItem. */
  noteWrite({ PutRequest, DeleteRequest }: any): void {
    const { pk, sk, passes } = PutRequest?.Item ?? DeleteRequest.Key;
    if (!pk.S.startsWith('INTAKE#')) return;
    const key = `${pk.S} ${sk.S}`;
    if (DeleteRequest) return void (this.#intakes.get(key)!.deletedAt = this.#timeline.now);
    for (const { M } of passes.L) this.#begin(M.id.S, M.event.M.id.S);
    this.#intakes.set(key, { passIds: passes.L.map(({ M }: any) => M.id.S), deletedAt: Infinity });
  }

  #end(id: string, at: number): void {
    const span = this.passes.get(id)!;
    span.processedAt = span.processedAt === Infinity ? at : Math.max(span.processedAt, at);
  }

  #begin(id: string, eventId: string): void {
    if (!this.passes.has(id))
      this.passes.set(id, { eventId, takenAt: this.#timeline.now, processedAt: Infinity });
  }
}
