/** A parameter's name as the column that it stands for: `unit_x0020_price` is `unit price`. */
export function decodeName(name: string): string {
  return name.replace(/_x([\da-f]{4})_/gi, (_escape, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** What two spellings of one name have in common. */
export function foldName(name: string): string {
  return decodeName(name).toLowerCase();
}

export function sameName(a: string, b: string): boolean {
  return a === b || foldName(a) === foldName(b);
}

/** The item spelled just so or, failing that, the first that is spelled so in another case. */
export function findNamed<Item>(
  items: readonly Item[],
  name: string,
  nameOf: (item: Item) => string,
): Item | undefined {
  const decoded = decodeName(name);
  return (
    items.find((item) => nameOf(item) === name) ??
    items.find((item) => nameOf(item) === decoded) ??
    items.find((item) => sameName(nameOf(item), name))
  );
}

export function named<Item extends { name: string }>(items: readonly Item[], name: string): Item | undefined {
  return findNamed(items, name, (item) => item.name);
}

export function fieldNamed<T>(fields: readonly (readonly [string, T])[], name: string): T | undefined {
  return findNamed(fields, name, ([own]) => own)?.[1];
}
