const LONGEST = 120;
const KEYWORD = /^(?:null|true|false|not|inf|nan)$/i;

function escaped(unit: string): string {
  return `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

/** A name that OData allows. Other characters are spelled as in a configuration: `unit_x0020_price`. */
function identifier(name: string): string {
  const isLegal = (unit: string, at: number): boolean =>
    at === 0 ? /[\p{L}\p{Nl}_]/u.test(unit) && !KEYWORD.test(name) : /[\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}_]/u.test(unit);
  const units = name.split('').map((unit, at) => (isLegal(unit, at) ? unit : escaped(unit)));
  return units.join('').slice(0, LONGEST) || '_';
}

/** Gives each item an identifier of its own. A name that is legal as it stands is never displaced. */
export function identified<Item>(
  items: Item[],
  nameOf: (item: Item) => string,
  isOwn: (item: Item) => boolean = () => true,
): Map<string, Item> {
  const owners = items.filter((item) => isOwn(item) && identifier(nameOf(item)) === nameOf(item));
  const reserved = new Map(owners.toReversed().map((item) => [nameOf(item), item]));
  const result = new Map<string, Item>();
  for (const item of items) {
    const stem = identifier(nameOf(item));
    let name = stem;
    for (let count = 2; result.has(name) || (reserved.get(name) ?? item) !== item; count++) name = `${stem}_${count}`;
    result.set(name, item);
  }
  return result;
}
