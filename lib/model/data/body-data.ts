/** What conditions and paths see of a body that is passed on unchanged. */
import { parse } from 'node:querystring';
import { LIMITS } from '../contract/limits.ts';
import { type Json, nestsDeeperThan, parseJson } from './json.ts';

type Field = [name: string, value: string];

/** A repeated field is a list. */
type Form = Record<string, string | string[]>;

export function isForm(contentType: string | undefined): boolean {
  return /^\s*application\/x-www-form-urlencoded\s*(;|$)/i.test(contentType ?? '');
}

/** Not URLSearchParams, which takes quadratic time over fields that have no `=`. */
export function parseForm(text: string): Form {
  return parse(text, '&', '=', { maxKeys: 0 }) as Form;
}

/** Undefined for a body that is neither JSON nor a form. */
export function dataOf(body: Buffer, contentType: string | undefined): Json | undefined {
  if (/^\s*multipart\/form-data/i.test(contentType ?? ''))
    return formData(byName(partsOf(body, contentType ?? '')));
  // TextDecoder drops a byte-order mark.
  const text = new TextDecoder().decode(body);
  // JSON comes under any type: SNS sends it as text, and `curl -d` as a form.
  const json = jsonOf(text);
  return json === undefined && isForm(contentType) ? formData(parseForm(text)) : json;
}

function jsonOf(text: string): Json | undefined {
  try {
    return nestsDeeperThan(text, LIMITS.nesting) ? undefined : parseJson(text);
  } catch {
    return undefined;
  }
}

function formData(form: Form): Json | undefined {
  const count = Object.keys(form).length;
  if (count === 0) return undefined;
  // GitHub and Slack wrap their JSON in this one field.
  const payload = count === 1 && typeof form.payload === 'string' ? jsonOf(form.payload) : undefined;
  return typeof payload === 'object' ? payload : form;
}

function byName(fields: Field[]): Form {
  const groups = [...Map.groupBy(fields, ([name]) => name)];
  return Object.fromEntries(
    groups.map(([name, group]) => {
      const values = group.map(([, value]) => value);
      return [name, values.length > 1 ? values : values.join()];
    }),
  );
}

/** The text fields, without the files. */
function partsOf(body: Buffer, contentType: string): Field[] {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType) ?? [];
  const boundary = quoted ?? bare;
  if (!boundary) return [];
  const parts = `\r\n${body.toString()}`.split(`\r\n--${boundary}`).slice(1, -1);
  return parts.flatMap((part): Field[] => {
    const end = part.indexOf('\r\n\r\n');
    const disposition = /^content-disposition:.*/im.exec(part.slice(0, Math.max(end, 0)))?.[0] ?? '';
    const [, quotedName, bareName] = /;\s*name=(?:"([^"]*)"|([^;\s]+))/i.exec(disposition) ?? [];
    const name = quotedName ?? bareName;
    return name === undefined || /;\s*filename\*?=/i.test(disposition) ? [] : [[name, part.slice(end + 4)]];
  });
}
