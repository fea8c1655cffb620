/** A command for the user to paste into a shell. Fork ids are written by others, so any word may need quotes. */
export function commandLine(
  words: readonly string[],
  flags: Readonly<Record<string, string | null | undefined>>,
): string {
  const given = Object.entries(flags).flatMap(([name, value]) =>
    typeof value === 'string' ? [`--${name}`, value] : [],
  );
  return ['hookwheel', ...words, ...given]
    .map((word) => (/^[\w.,:@/+-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`))
    .join(' ');
}
