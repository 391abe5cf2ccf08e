import type { LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { classes } from './words.ts';

export function EmptyState(props: {
  icon: LucideIcon;
  title: string;
  waiting?: boolean;
  alert?: boolean;
  children?: ReactNode;
}): ReactElement {
  const { icon: Icon, title, waiting, alert, children } = props;
  return (
    <div className={classes('empty-state', waiting && 'waiting')} role={alert ? 'alert' : undefined}>
      <Icon aria-hidden className={alert ? 'bad' : undefined} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}
