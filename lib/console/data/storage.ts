/** A browser may be set to refuse storage. The console then works, and forgets on a reload. */
type Area = 'localStorage' | 'sessionStorage';

export function recall(area: Area, name: string): string | null {
  try {
    return window[area].getItem(`hookwheel.${name}`);
  } catch {
    return null;
  }
}

export function remember(area: Area, name: string, value: string | null): void {
  try {
    if (value === null) window[area].removeItem(`hookwheel.${name}`);
    else window[area].setItem(`hookwheel.${name}`, value);
  } catch {
    // See above.
  }
}
