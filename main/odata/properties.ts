import type { Column } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import { CORE, type Csdl, childrenOf, constantOf, isOn, nameOf, type Terms } from './csdl.ts';
import { itemTypeOf, type Typed, typeOf } from './types.ts';

/** A column, and where its value lies in an entity. The column's name is the path, as in `Address/City`. */
export interface Property extends Typed {
  path: string[];
  column: Column;
}

const MOST_COLUMNS = 5000;
const DEEPEST = 8;

export function captionsOf(terms: Terms, name: string): { label: string; comment: string | null } {
  const label = constantOf(terms('com.sap.vocabularies.Common.v1.Label'), 'String');
  // `{i18n>Name}` is a translation that the service did not find.
  return {
    label: label && !label.startsWith('{') ? label : name,
    comment: constantOf(terms(`${CORE}.Description`), 'String') ?? null,
  };
}

/** What a complex property hands down to its parts. */
interface Outer {
  path: string[];
  types: string[];
  nullable: boolean;
  computed: boolean;
  canInsert: boolean;
  canUpdate: boolean;
}

/** A structured type's properties, with complex ones taken apart. `owner` is the entity set, for its annotations. */
export function propertiesOf(csdl: Csdl, typeName: string, owner: string): Property[] {
  const found: Property[] = [];
  let visited = 0;
  const visit = (name: string, outer: Outer): void => {
    const lineage = csdl.lineage(name);
    if (!lineage) throw new DbeditError('invalid', `The service’s $metadata does not fully declare the type ${name}.`);
    const owners = lineage.map((one) => one.name).reverse();
    for (const element of lineage.flatMap(({ type }) => childrenOf(type, 'Property'))) {
      if (++visited > MOST_COLUMNS)
        throw new DbeditError('invalid', `${typeName} has more than ${formatCount(MOST_COLUMNS)} properties.`);
      const { edm, type } = typeOf(csdl, element.attributes);
      if (edm === 'Edm.Stream') continue;
      const path = [...outer.path, nameOf(element)];
      const whole = path.join('/');
      const terms = csdl.terms(
        element,
        `${owner}/${whole}`,
        `${csdl.qualified(typeName)}/${whole}`,
        ...owners.map((one) => `${one}/${nameOf(element)}`),
      );
      const isCollection = itemTypeOf(edm) !== undefined;
      const isKnown = type.kind !== 'other' || edm === 'Edm.Duration';
      const computed = outer.computed || isOn(terms(`${CORE}.Computed`));
      const permissions = constantOf(terms(`${CORE}.Permissions`), 'EnumMember') ?? 'Write';
      const writable = isKnown && !computed && permissions.includes('Write');
      const own = {
        // Of a collection, `Nullable` speaks of the items.
        nullable: outer.nullable || (!isCollection && element.attributes.Nullable !== 'false'),
        canInsert: outer.canInsert && writable,
        canUpdate: outer.canUpdate && writable && !isOn(terms(`${CORE}.Immutable`)),
      };
      if (csdl.declared(edm)[0]?.tag === 'ComplexType' && !outer.types.includes(edm) && path.length < DEEPEST) {
        visit(edm, { ...own, computed, path, types: [...outer.types, edm] });
        continue;
      }
      const column: Column = {
        name: whole,
        ...captionsOf(terms, whole),
        type,
        ...own,
        default: element.attributes.DefaultValue ?? (isCollection ? '[]' : null),
        generated: computed ? 'computed' : isOn(terms(`${CORE}.ComputedDefaultValue`)) ? 'identity' : null,
      };
      found.push({ edm, type, path, column });
    }
  };
  const types = [csdl.qualified(typeName)];
  visit(typeName, { path: [], types, nullable: false, computed: false, canInsert: true, canUpdate: true });
  return found;
}
