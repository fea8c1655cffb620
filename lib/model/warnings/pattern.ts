/** Patterns and event names that are written as another product would read them. */

/** The names in text such as `a.x, a.y`, `a.x|a.y`, `a.x a.y` or `["a.x", "a.y"]`. Otherwise undefined. */
function namesListedIn(text: string): string[] | undefined {
  const inner = text.replace(/^[[({](.*)[\])}]$/, '$1');
  const words = inner.split(/\s+/);
  // A name may be a phrase, so spaces alone make a list only of names with dots.
  const names =
    words.length > 1 && words.every((word) => /^[^,;|]+\.[^,;|]+$/.test(word)) ? words : inner.split(/[,;|]/);
  const bare = names.map((name) => name.trim().replace(/^["']|["']$/g, '')).filter(Boolean);
  return bare.length > 1 ? bare : undefined;
}

export function patternAdvice(pattern: string): string | undefined {
  const names = namesListedIn(pattern);
  if (names) return `is read as one name: to match several, write the list ${JSON.stringify(names)}`;
  const [, prefix] = /^(|.*\.)[#>+%]$/.exec(pattern) ?? [];
  return prefix === undefined
    ? undefined
    : `has no wildcard, so matches only that very name: write ${prefix}*`;
}

export function eventNameAdvice(name: string): string | undefined {
  return namesListedIn(name) && 'is read as one name: send one event for each name';
}
