/** JSON with one line for each member of a top-level list or object, so that it can be read and searched. */
export function linedJson(record: object): string {
  const section = (value: unknown): string => {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    const isList = Array.isArray(value);
    const lines = Object.entries(value).map(
      ([name, member]) => `    ${isList ? '' : `${JSON.stringify(name)}: `}${JSON.stringify(member)}`,
    );
    return [isList ? '[' : '{', lines.join(',\n'), isList ? '  ]' : '  }'].join('\n');
  };
  const sections = Object.entries(record).map(([name, value]) => `  "${name}": ${section(value)}`);
  return `{\n${sections.join(',\n')}\n}\n`;
}
