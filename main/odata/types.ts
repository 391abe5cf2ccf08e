import type { ColumnType } from '../../common/catalog.ts';
import { type Csdl, childrenOf, type Element, nameOf } from './csdl.ts';

export interface Typed {
  type: ColumnType;
  /** The primitive type behind it, such as `Edm.Int64`, or else its own qualified name. */
  edm: string;
}

const INTEGERS = new Map([
  ['Edm.Byte', ['0', '255']],
  ['Edm.SByte', ['-128', '127']],
  ['Edm.Int16', ['-32768', '32767']],
  ['Edm.Int32', ['-2147483648', '2147483647']],
  ['Edm.Int64', ['-9223372036854775808', '9223372036854775807']],
]);

/** A facet may also be a word, such as `max` or `variable`, which sets no limit. */
function countOf(facet: string | undefined): number | undefined {
  return facet !== undefined && /^\d+$/.test(facet) ? Number(facet) : undefined;
}

function primitive(edm: string, { MaxLength, Precision, Scale }: Element['attributes']): ColumnType {
  const [length, precision] = [countOf(MaxLength), countOf(Precision)];
  const name = length === undefined ? edm : `${edm}(${length})`;
  const [min, max] = INTEGERS.get(edm) ?? [];
  if (min) return { name, kind: 'integer', min, max };
  switch (edm) {
    case 'Edm.String':
      return { name, kind: 'text', maxLength: length };
    case 'Edm.Binary':
      return { name, kind: 'bytes', maxBytes: length };
    case 'Edm.Boolean':
      return { name, kind: 'boolean', booleans: ['false', 'true'] };
    case 'Edm.Guid':
      return { name, kind: 'uuid' };
    case 'Edm.Decimal': {
      // The standard's default is 0, but services that state neither facet do keep fractions.
      const scale = Scale === undefined && precision !== undefined ? 0 : countOf(Scale);
      const facets = precision === undefined ? '' : `(${precision},${Scale ?? 0})`;
      return { name: edm + facets, kind: 'decimal', precision, scale, displayScale: scale };
    }
    case 'Edm.Single':
    case 'Edm.Double':
      return { name, kind: 'float', floatBits: edm === 'Edm.Single' ? 32 : 64, alsoAccepts: 'NaN|-?INF' };
    case 'Edm.Date':
      return { name, kind: 'date' };
    case 'Edm.TimeOfDay':
      return { name, kind: 'time', fractionDigits: precision ?? 0 };
    case 'Edm.DateTimeOffset':
      return { name, kind: 'datetime', zoned: true, fractionDigits: precision ?? 0 };
    default:
      return { name, kind: /^Edm\.(?:Geo|Untyped|ComplexType)/.test(edm) ? 'json' : 'other' };
  }
}

/** The type of a property, a parameter or a result. What has a structure is JSON. */
export function typeOf(csdl: Csdl, attributes: Element['attributes']): Typed {
  const edm = csdl.qualified(attributes.Type ?? '');
  if (itemTypeOf(edm) !== undefined) return { edm, type: { name: attributes.Type ?? '', kind: 'json' } };
  const [declared] = csdl.declared(edm);
  if (!declared) return { edm, type: primitive(edm, attributes) };
  const { UnderlyingType = '', IsFlags } = declared.attributes;
  if (declared.tag === 'TypeDefinition')
    return { edm: UnderlyingType, type: primitive(UnderlyingType, { ...declared.attributes, ...attributes }) };
  if (declared.tag !== 'EnumType') return { edm, type: { name: edm, kind: 'json' } };
  const members = childrenOf(declared, 'Member').map(nameOf);
  return { edm, type: { name: edm, kind: 'enum', members, multiple: IsFlags === 'true' || undefined } };
}

export function itemTypeOf(type: string): string | undefined {
  return /^Collection\((.*)\)$/.exec(type)?.[1];
}
