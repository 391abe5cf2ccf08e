/** What a command line's `DB` depends on. */
export interface Shell {
  folder: string;
  password?: string;
}

export function ownShell(): Shell {
  return { folder: process.cwd(), password: process.env.DBEDIT_PASSWORD || undefined };
}
