export interface CommandPlan {
  program: string;
  args: string[];
  /** What is shown and approved: one text for one plan, with nothing in it invisible. */
  text: string;
  /** `open` hands `program` to the system's opener, as a document. */
  how: 'run' | 'open';
  /** The arguments are already quoted for cmd, and must reach it as they are. */
  verbatim?: boolean;
}

export function visible(text: string): string {
  return text.replace(/(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800⟨]/gu, (char) => {
    return `⟨U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}⟩`;
  });
}

export function shown(word: string): string {
  if (/^[\w@%+=:,./\\*-]+$/.test(word)) return word;
  return visible(word.includes('"') && !word.includes("'") ? `'${word}'` : `"${word.replaceAll('"', '""')}"`);
}
