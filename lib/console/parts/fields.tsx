import { type ReactNode, useId } from 'react';
import { Prose } from './prose.tsx';

export interface Remarks {
  readonly hint?: string | undefined;
  readonly error?: string | undefined;
  readonly warning?: string | undefined;
}

export interface FieldProps<Value = string> extends Remarks {
  readonly label: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
  readonly disabled?: boolean | undefined;
}

export type Choices = readonly (readonly [value: string, label: string])[];

interface ControlProps {
  readonly id: string;
  readonly disabled: boolean | undefined;
  readonly 'aria-describedby': string;
  readonly 'aria-invalid': boolean;
}

export function FieldRemarks({ id, hint, error, warning }: Remarks & { id?: string }): ReactNode {
  return (
    <div id={id} className="remarks">
      <div aria-live="polite">
        {error && <p className="bad-text">{error}</p>}
        {warning && <p className="warn-text">{warning}</p>}
      </div>
      {hint && !error && (
        <p className="muted">
          <Prose text={hint} />
        </p>
      )}
    </div>
  );
}

function useControl({ error, disabled }: Remarks & Pick<FieldProps, 'disabled'>): ControlProps {
  const id = useId();
  return { id, disabled, 'aria-describedby': `${id}remarks`, 'aria-invalid': Boolean(error) };
}

function Field({
  control,
  label,
  children,
  ...remarks
}: Remarks & { control: ControlProps; label: string; children: ReactNode }): ReactNode {
  return (
    <div className="field">
      <label htmlFor={control.id}>{label}</label>
      {children}
      <FieldRemarks
        id={control['aria-describedby']}
        hint={remarks.hint}
        error={remarks.error}
        warning={remarks.warning}
      />
    </div>
  );
}

interface TextProps extends FieldProps {
  readonly type?: 'text' | 'password' | 'datetime-local';
  readonly placeholder?: string;
  readonly autoFocus?: boolean;
  readonly mono?: boolean;
  /** With this it takes several lines. */
  readonly rows?: number | undefined;
  readonly suggestions?: readonly string[] | undefined;
}

export function TextField(props: TextProps): ReactNode {
  const { type = 'text', value, onChange, placeholder, autoFocus, mono, rows, suggestions } = props;
  const control = useControl(props);
  const shared = {
    ...control,
    value,
    placeholder,
    autoFocus,
    spellCheck: false,
    autoCapitalize: 'off',
    className: mono ? 'mono' : undefined,
  };
  const list = suggestions && `${control.id}list`;
  return (
    <Field {...props} control={control}>
      {rows ? (
        <textarea
          {...shared}
          rows={Math.min(Math.max(rows, value.split('\n').length), 16)}
          onChange={({ target }) => onChange(target.value)}
        />
      ) : (
        <input
          {...shared}
          type={type}
          step={type === 'datetime-local' ? 1 : undefined}
          list={list}
          autoComplete="off"
          onChange={({ target }) => onChange(target.value)}
        />
      )}
      {suggestions && <Suggestions id={list} values={suggestions} />}
    </Field>
  );
}

export function Suggestions({
  id,
  values,
}: {
  id: string | undefined;
  values: readonly string[];
}): ReactNode {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

/** A value that is none of the choices is shown as it is, so that it is neither hidden nor lost. */
export function Options({ choices, value }: { choices: Choices; value: string }): ReactNode {
  const all: Choices = choices.some(([each]) => each === value) ? choices : [...choices, [value, value]];
  return all.map(([each, label]) => (
    <option key={each} value={each}>
      {label}
    </option>
  ));
}

export function SelectField(props: FieldProps & { choices: Choices }): ReactNode {
  const control = useControl(props);
  return (
    <Field {...props} control={control}>
      <select {...control} value={props.value} onChange={({ target }) => props.onChange(target.value)}>
        <Options choices={props.choices} value={props.value} />
      </select>
    </Field>
  );
}

export function CheckField(props: FieldProps<boolean>): ReactNode {
  const control = useControl(props);
  return (
    <div className="field check">
      <input
        {...control}
        type="checkbox"
        checked={props.value}
        onChange={({ target }) => props.onChange(target.checked)}
      />
      <label htmlFor={control.id}>{props.label}</label>
      <FieldRemarks
        id={control['aria-describedby']}
        hint={props.hint}
        error={props.error}
        warning={props.warning}
      />
    </div>
  );
}
