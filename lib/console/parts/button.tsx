import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { Icon, type IconName } from './icon.tsx';

export interface Look {
  readonly kind?: 'primary' | 'danger' | 'quiet' | undefined;
  readonly small?: boolean | undefined;
  readonly icon?: IconName | undefined;
  /** Its name, where it shows only an icon. */
  readonly label?: string | undefined;
  readonly children?: ReactNode;
}

interface ButtonProps extends Look {
  readonly type?: 'submit' | 'button';
  readonly onClick?: (() => void) | undefined;
  readonly disabled?: boolean;
  readonly autoFocus?: boolean;
  /** It ignores clicks, and unlike a disabled button keeps the focus. */
  readonly busy?: boolean;
}

function classOf({ kind, small, children }: Look): string {
  return ['button', kind, small && 'small', !children && 'square'].filter(Boolean).join(' ');
}

export function Button({
  type = 'button',
  onClick,
  disabled,
  autoFocus,
  busy,
  ...look
}: ButtonProps): ReactNode {
  return (
    <button
      type={type}
      className={classOf(look)}
      disabled={disabled}
      autoFocus={autoFocus}
      aria-disabled={busy || undefined}
      aria-label={look.label}
      title={look.label}
      onClick={(event) => (busy ? event.preventDefault() : onClick?.())}
    >
      {look.icon && <Icon name={look.icon} />}
      {look.children}
    </button>
  );
}

export function LinkButton({ href, ...look }: Look & { href: string }): ReactNode {
  return (
    <Link href={href} className={classOf(look)} aria-label={look.label}>
      {look.icon && <Icon name={look.icon} />}
      {look.children}
    </Link>
  );
}
