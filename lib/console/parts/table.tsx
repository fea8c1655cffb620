import type { MouseEvent, ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { List } from '../data/list.ts';
import { formatCount } from '../text/numbers.ts';
import { Button } from './button.tsx';
import { Loaded } from './states.tsx';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ReactNode;
  /** In CSS. Columns without one share what is left. */
  readonly width?: string;
  /**
   * `number` is set right. On a phone a row wraps: `lead` starts it, `line` takes a line of its own, and
   * `extra` is left out. `tools` holds buttons.
   */
  readonly kind?: 'lead' | 'line' | 'extra' | 'number' | 'extra number' | 'tools';
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly (Column<Row> | false)[];
  readonly keyOf: (row: Row) => string;
  /** Where a click on the row leads. One of its cells has the same link, for a keyboard. */
  readonly hrefOf?: (row: Row) => string | undefined;
}

function follow({ target, metaKey, ctrlKey }: MouseEvent, href: string): void {
  const isTaken = (target as Element).closest('a, button') || getSelection()?.toString();
  if (!isTaken && !metaKey && !ctrlKey) navigate(href);
}

export function Table<Row>({
  label,
  columns,
  rows,
  keyOf,
  hrefOf,
}: TableProps<Row> & { rows: readonly Row[] }): ReactNode {
  const shown = columns.filter((column) => column !== false);
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {shown.map(({ title, width, kind }) => (
            <th key={title} scope="col" className={kind} style={{ width }}>
              {kind === 'tools' ? <span className="unseen">{title}</span> : title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const href = hrefOf?.(row);
          return (
            <tr
              key={keyOf(row)}
              className={href && 'linked'}
              onClick={(event) => href && follow(event, href)}
            >
              {shown.map(({ title, cell, kind }) => (
                <td key={title} className={kind} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function PagedTable<Row>({
  list,
  empty,
  ...table
}: TableProps<Row> & { list: List<Row>; empty: ReactNode }): ReactNode {
  const { read, page, previous, next } = list;
  const count = read.data?.items.length ?? 0;
  return (
    <>
      <Loaded read={read} rows={6}>
        {({ items }) => (items.length ? <Table {...table} rows={items} /> : empty)}
      </Loaded>
      {(previous ?? next ?? count > 10) && (
        <div className="pager">
          <span className="muted">
            {formatCount(count)} {previous || next ? `on page ${page}` : 'in all'}
          </span>
          <Button small disabled={!previous} onClick={previous}>
            Previous
          </Button>
          <Button small disabled={!next} onClick={next}>
            Next
          </Button>
        </div>
      )}
    </>
  );
}

/** Text that a narrow cell may cut short, and that shows whole under the pointer. */
export function Clipped({
  text,
  className,
}: {
  text: string | null | undefined;
  className?: string;
}): ReactNode {
  return (
    text && (
      <span className={className} title={text}>
        {text}
      </span>
    )
  );
}
