const MAX_WARNINGS = 20;

export type Warn = (message: string) => void;

/** Collects into `warnings`, without repeats and never more than a person would read. */
export function warnInto(warnings: string[]): Warn {
  return (message) => {
    if (warnings.length < MAX_WARNINGS && !warnings.includes(message)) warnings.push(message);
  };
}
