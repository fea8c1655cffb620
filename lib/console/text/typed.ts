/** From what is typed into a field to what the API takes. What makes no sense goes as it is, for the API to refuse. */
import type { Path } from '../../client/index.ts';

export function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

export function pathOf(text: string): Path {
  try {
    return text.startsWith('[') ? (JSON.parse(text) as Path) : text;
  } catch {
    return text;
  }
}

export function numberOf(text: string): number | string | null {
  if (!text.trim()) return null;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}
