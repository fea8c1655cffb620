/** How often to ask again. Nothing is asked while the tab is hidden. */
export const LIST_MS = 5000;
export const STATS_MS = 30_000;

/** An action takes effect over the next moments, and whoever took it is watching. */
const WATCHED_MS = 8000;
const WATCHING_PACE_MS = 1500;

let actedAt = -Infinity;

export function noteAction(): void {
  actedAt = performance.now();
}

export function justActed(): boolean {
  return performance.now() - actedAt < WATCHED_MS;
}

export function paced(ms: number): number {
  return justActed() ? Math.max(WATCHING_PACE_MS, Math.min(ms / 8, 4000)) : ms;
}
