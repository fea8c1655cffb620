import type { ReactNode } from 'react';

/** Text in which backticks mark code, as in the API's descriptions and messages. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}
