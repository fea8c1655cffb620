/** Controls that each stand for one parameter of the address. */
import { type ReactNode, useCallback, useEffect, useId, useState } from 'react';
import { changeAddress, useAddress } from '../data/address.ts';
import { SINCE } from '../data/period.ts';
import { RANGES, useRange } from '../data/stats.ts';
import { fromLocalInput, HOUR, toLocalInput } from '../text/time.ts';
import { Button } from './button.tsx';
import { type Choices, Options, Suggestions } from './fields.tsx';

const TYPING_MS = 350;

interface FilterProps {
  readonly name: string;
  readonly label: string;
}

export function TextFilter({
  name,
  label,
  suggestions,
}: FilterProps & { suggestions?: readonly string[] | undefined }): ReactNode {
  const value = useAddress()[name] ?? '';
  const [typed, setTyped] = useState<string>();
  const list = useId();
  const commit = useCallback(() => {
    if (typed === undefined) return;
    changeAddress({ [name]: typed });
    setTyped(undefined);
  }, [name, typed]);
  useEffect(() => {
    const timer = setTimeout(commit, TYPING_MS);
    return () => clearTimeout(timer);
  }, [commit]);
  return (
    <>
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        list={suggestions && list}
        spellCheck={false}
        autoCapitalize="off"
        value={typed ?? value}
        onChange={({ target }) => setTyped(target.value)}
        // A bulk action that is clicked next must see what has been typed.
        onBlur={commit}
      />
      {suggestions && <Suggestions id={list} values={suggestions} />}
    </>
  );
}

export function SelectFilter({ name, label, choices }: FilterProps & { choices: Choices }): ReactNode {
  const value = useAddress()[name] ?? '';
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ target }) => changeAddress({ [name]: target.value })}
    >
      <Options choices={choices} value={value} />
    </select>
  );
}

function TimeFilter({ name, label }: FilterProps): ReactNode {
  const value = toLocalInput(useAddress()[name]);
  return (
    <input
      type="datetime-local"
      step={1}
      aria-label={label}
      value={value}
      onChange={({ target }) => changeAddress({ [name]: fromLocalInput(target.value) })}
    />
  );
}

const PERIODS: Choices = [
  ['', 'Any time'],
  ...Object.entries(SINCE).map(([id, { label }]) => [id, label] as const),
  ['between', 'Between…'],
];

export function PeriodFilter(): ReactNode {
  const { since = '', from, to } = useAddress();
  const value = from || to ? 'between' : since;
  const choose = (choice: string): void =>
    changeAddress(
      choice === 'between'
        ? { since: null, from: new Date(Date.now() - HOUR).toISOString() }
        : { since: choice, from: null, to: null },
    );
  return (
    <>
      <select aria-label="Period" value={value} onChange={({ target }) => choose(target.value)}>
        <Options choices={PERIODS} value={value} />
      </select>
      {value === 'between' && (
        <>
          <TimeFilter name="from" label="From" />
          <TimeFilter name="to" label="To" />
        </>
      )}
    </>
  );
}

export function useIsFiltered(): boolean {
  return Object.keys(useAddress()).some((name) => name !== 'live');
}

export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  const names = Object.keys(useAddress()).filter((name) => name !== 'live');
  return (
    <div className="filters" role="search">
      {children}
      {names.length > 0 && (
        <Button
          kind="quiet"
          icon="close"
          onClick={() => changeAddress(Object.fromEntries(names.map((name) => [name, null])))}
        >
          Clear
        </Button>
      )}
    </div>
  );
}

export function useIsLive(): boolean {
  return useAddress().live !== 'off';
}

export function LiveToggle(): ReactNode {
  const live = useIsLive();
  return (
    <button
      type="button"
      className="button"
      title={live ? 'Pause updates' : 'Resume updates'}
      aria-pressed={live}
      onClick={() => changeAddress({ live: live ? 'off' : null })}
    >
      <span className={`status ${live ? 'good' : 'quiet'}`}>{live ? 'Live' : 'Paused'}</span>
    </button>
  );
}

export function RangePicker(): ReactNode {
  const range = useRange();
  return (
    <div className="segments" role="group" aria-label="Period">
      {RANGES.map(({ id }) => (
        <button
          key={id}
          type="button"
          aria-pressed={id === range.id}
          onClick={() => changeAddress({ range: id })}
        >
          {id}
        </button>
      ))}
    </div>
  );
}
