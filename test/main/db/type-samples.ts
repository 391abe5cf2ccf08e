import type { EngineName } from '../../support/databases.ts';

/** A SQL literal, alone or with the text that it must load as. A type's samples all differ. */
type Sample = string | [literal: string, loaded: string];
type Samples = [type: string, ...samples: Sample[]];

/** Values that load just as they are written. */
const same = (...texts: string[]): Sample[] => texts.map((text) => [`'${text.replaceAll("'", "''")}'`, text]);

const TEXTS = same('', 'Zoë 😀 中', `it's "q" \\ \\n %_ ? $1`, 'line\r\nbreak\t', 'trailing ', 'Trailing', 'NULL');
const JSONS = same('{"z":1.50,"2":9007199254740993, "a":"😀\\""}', 'null', '[]');
const BIGINTS = same('-9223372036854775808', '9223372036854775807', '9007199254740993', '9007199254740992', '0');
const BLOBS: Sample[] = [
  ["X'00ff275c80'", '0x00ff275c80'],
  ["X''", '0x'],
  ["X'61'", '0x61'],
];
const shape = (text: string): Sample => [`ST_GeomFromText('${text}')`, text];

export const SET_UP: Record<EngineName, string> = {
  postgres: `CREATE TYPE mood AS ENUM ('sad', 'it''s ok', '😀', ''); CREATE TYPE pair AS (a int, b text);
    CREATE DOMAIN code AS varchar(5) CHECK (VALUE <> 'bad'); CREATE DOMAIN inner_code AS code;
    CREATE DOMAIN blob AS bytea; CREATE DOMAIN temper AS mood;`,
  mysql: '',
  sqlite: '',
};

export const TYPES: Record<EngineName, Samples[]> = {
  postgres: [
    ['smallint', ...same('-32768', '32767')],
    ['integer', ...same('-2147483648', '2147483647')],
    ['bigint', ...BIGINTS],
    ['numeric', ...same('1234567890123456789012345678901234567890.0000000001', '-1.50', 'NaN', 'Infinity')],
    ['numeric(30,20)', ...same('0.12345678901234567890', '-9999999999.99999999999999999999', 'NaN')],
    ['money', '92233720368547758.07', '-0.01'],
    ['real', ...same('0.1', '3.4028235e+38', '1e-45', '1.6777216e+07', '1.0000001', 'NaN', '-Infinity')],
    ['float8', ...same('0.30000000000000004', '1.7976931348623157e+308', '5e-324', '-0', 'NaN', 'Infinity'), '1e23'],
    ['boolean', ...same('t', 'f')],
    ['bit(3)', ...same('101', '001')],
    ['varbit', ...same('', '0', '0010')],
    ['bytea', ["'\\x00ff275c'", '0x00ff275c'], ["''", '0x']],
    ['char(5)', ...same('ab   ', '     ', '😀😀😀😀😀')],
    ['"char"', ...same('a', 'b')],
    ['varchar(30)', ...TEXTS],
    ['text', ...TEXTS],
    ['uuid', ...same('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '00000000-0000-0000-0000-000000000000')],
    ['json', ...JSONS],
    ['jsonb', ...same('{"2": 9007199254740993, "z": 1.50}', 'null', '"x"')],
    ['xml', ...same('<a b="1">é</a>', 'text'), `'<?xml version="1.0"?><a/>'`],
    ['date', ...same('2024-02-29', '0044-03-15 BC', '5874897-12-31', 'infinity', '-infinity')],
    ['interval', ...same('1 year 2 mons -3 days +04:05:06.000007', '1 day', '24:00:00')],
    ['time', ...same('23:59:59.999999', '24:00:00', '00:00:00')],
    ['time(0)', ...same('01:02:03', '00:00:00')],
    ['timetz', ...same('10:00:00.000001+05:30', '04:30:00.000001+00', '00:00:00-15:59')],
    ['timetz(3)', ...same('10:00:00.123-08', '10:00:00+05:30:15')],
    ['timestamp', ...same('2025-03-09 02:30:00.000001', '0001-01-01 00:00:00 BC', '294276-12-31 23:59:59', 'infinity')],
    ['timestamp(0)', ...same('2025-03-09 02:30:00', '1969-12-31 23:59:59')],
    ['timestamp(3)', ...same('2025-03-09 02:30:00.12', '2025-03-09 02:30:00.121')],
    ['timestamptz', "'2025-11-02 01:30:00.123456-04'", "'2025-11-02 01:30:00.123456-05'", "'1800-01-01Z'"],
    ['timestamptz(0)', "'2025-01-01 00:00:00+05:30'", "'-infinity'"],
    ['timestamptz(3)', "'2025-01-01 00:00:00.001Z'", "'0100-01-01 00:00Z BC'"],
    ['inet', ...same('10.0.0.1', '10.0.0.1/8', '::1')],
    ['cidr', ...same('10.0.0.0/8', '2001:db8::/32')],
    ['macaddr', ...same('08:00:2b:01:02:03', 'ff:ff:ff:ff:ff:ff')],
    ['box', ...same('(2,2),(0,0)', '(3,3),(1,1)')],
    ['circle', ...same('<(0,0),1>', '<(1,1),1>')],
    ['line', ...same('{1,-1,0}', '{2,-2,0}')],
    ['lseg', ...same('[(0,0),(1,1)]', '[(0,0),(1,1.0000000001)]')],
    ['path', ...same('[(0,0),(1,1)]', '((0,0),(2,2))')],
    ['point', ...same('(0.1,0.30000000000000004)', '(0.1,0.3)')],
    ['polygon', ...same('((0,0),(1,1),(1,0))', '((1,1),(1,0),(0,0))')],
    ['int[]', ...same('{1,NULL,3}', '{}', '{{1,2},{3,4}}', '[0:1]={1,2}')],
    ['varchar(9)[]', ...same('{"a,b","","NULL",NULL,"q\\"\\\\"}', '{😀}')],
    ['bytea[]', ...same('{"\\\\x00ff"}', '{}')],
    ['mood', ...same("it's ok", '😀', '')],
    ['mood[]', ...same('{sad}', '{}')],
    ['temper', ...same('sad', '😀')],
    ['inner_code', ...same('abcde', '')],
    ['blob', ["'\\x00'", '0x00'], ["''", '0x']],
    ['pair', ...same('(1,"a b")', '(,)', '(2,)')],
    ['int4range', ...same('[1,5)', 'empty', '(,)')],
    ['tsrange', ...same('["2020-01-01 00:00:00.5",)', 'empty')],
    ['tsvector', ...same("'a':1 'b'", '')],
  ],
  mysql: [
    ['tinyint', ...same('-128', '127')],
    ['tinyint(1)', ...same('0', '1', '-5')],
    ['smallint unsigned', ...same('0', '65535')],
    ['mediumint', ...same('-8388608', '8388607')],
    ['int(6) zerofill', ...same('000042', '4294967295')],
    ['bigint', ...BIGINTS],
    ['bigint unsigned', ...same('18446744073709551615', '18446744073709551614', '9223372036854775808')],
    [
      'decimal(65,30)',
      ...same(`${'9'.repeat(35)}.${'9'.repeat(30)}`, `${'9'.repeat(35)}.${'9'.repeat(29)}8`),
      '-1e-30',
    ],
    ['decimal(19,0)', ...same('9999999999999999999', '-9999999999999999999', '9999999999999999998')],
    ['float', ...same('0.1', '1.0000001', '1.0000002', '16777216', '1.1754944e-38'), '3.4028234663852886e38'],
    ['float(7,2)', ...same('1.10', '-99999.99')],
    ['float(12,4)', '1234567.9', '0.0001'],
    ['double', ...same('0.30000000000000004', '0.3', '1.7976931348623157e308', '5e-324'), '1e23'],
    ['double(20,10)', '0.1', '1234567890.1'],
    ['bit(1)', ['0', '0'], ['1', '1']],
    ['bit(3)', ["b'101'", '5'], ['0', '0']],
    ['bit(64)', ['18446744073709551615', '18446744073709551615'], ['18446744073709551614', '18446744073709551614']],
    ['binary(3)', ["X'ff'", '0xff0000'], ["X'ff20'", '0xff2000']],
    ...['varbinary(9)', 'tinyblob', 'blob', 'mediumblob', 'longblob'].map((type): Samples => [type, ...BLOBS]),
    ...['varchar(30)', 'tinytext', 'text', 'mediumtext', 'longtext'].map((type): Samples => [type, ...TEXTS]),
    ['varchar(9) COLLATE utf8mb4_bin', ...same('a', 'A', 'a '), ["X'610062'", 'a\0b']],
    ['varchar(9) CHARACTER SET latin1', ...same('é€', 'e€', '\\')],
    ['char(5)', ...same('', 'a', 'A', '😀😀😀😀😀')],
    ["enum('2','1','it''s','a,b','')", ...same('1', '2', "it's", 'a,b', '')],
    ["set('a','b','4')", ...same('', 'a,b', '4')],
    ['json', ...JSONS.map(([literal = '']) => literal)],
    ['year', ...same('1901', '2155', '0000', '2000')],
    ['date', ...same('0000-00-00', '2024-00-00', '1000-01-01', '9999-12-31', '0000-01-01')],
    ['time', ...same('-838:59:59', '838:59:59', '00:00:00')],
    ['time(3)', ...same('-00:00:00.001', '25:00:00.000')],
    ['time(6)', ...same('23:59:59.999999', '23:59:59.999998')],
    ['datetime', ...same('2025-03-09 02:30:00', '0000-00-00 00:00:00', '9999-12-31 23:59:59', '2024-05-00 10:11:12')],
    ['datetime(3)', ...same('2025-03-09 02:30:00.120', '0000-00-00 00:00:00.000')],
    ['datetime(6)', ...same('2025-03-09 02:30:00.000001', '2025-03-09 02:30:00.000002')],
    ['timestamp NULL', ...same('2038-01-18 00:00:00', '0000-00-00 00:00:00')],
    ['timestamp(3) NULL', ...same('2025-01-01 00:00:00.001', '2025-01-01 00:00:00.000')],
    ['timestamp(6) NULL', ...same('1970-01-02 00:00:00.999999', '1970-01-02 00:00:00.999998')],
    ['geometry', shape('POINT(1 2)'), ["ST_GeomFromText('POINT(1 2)', 3857)", 'SRID=3857;POINT(1 2)']],
    ['point', shape('POINT(0.30000000000000004 -1e300)'), shape('POINT(0.3 -1e300)')],
    ['linestring', shape('LINESTRING(0 0,1 1)'), shape('LINESTRING(1 1,0 0)')],
    ['polygon', shape('POLYGON((0 0,1 0,1 1,0 0))'), shape('POLYGON((0 0,2 0,2 2,0 0))')],
    ['multipoint', "ST_GeomFromText('MULTIPOINT(0 0,1 1)')", "ST_GeomFromText('MULTIPOINT(1 1)')"],
    ['multilinestring', shape('MULTILINESTRING((0 0,1 1),(2 2,3 3))'), shape('MULTILINESTRING((0 0,1 1))')],
    ['multipolygon', shape('MULTIPOLYGON(((0 0,1 0,1 1,0 0)))'), shape('MULTIPOLYGON(((0 0,2 0,2 2,0 0)))')],
    ['geometrycollection', shape('GEOMETRYCOLLECTION(POINT(1 1))'), shape('GEOMETRYCOLLECTION EMPTY')],
  ],
  sqlite: [
    ['integer', ...BIGINTS],
    ['real', ...same('0.30000000000000004', '1.0e+21', '5.0', '1.7976931348623157e+308'), ['9e999', 'Inf'], '5e-324'],
    ['decimal(19,4)', ...same('9007199254740993', '0.1', '-1.0e-7'), '1e20'],
    ['text', ...TEXTS],
    ['varchar(2) COLLATE NOCASE', ...same('a', 'A', '007', '1.50'), ["CAST(X'610062' AS TEXT)", 'a\0b'], "X'61'"],
    ['blob', ...BLOBS, "'text'"],
    ['boolean', ...same('0', '1', '-1')],
    ['datetime', ...same('2025-03-09 02:30:00.1234567 +05:30', '2025-03-09T02:30Z', '1700000000', '2460000.5')],
    ['json', ...JSONS, "'5'"],
    ['guid', "X'00112233445566778899aabbccddeeff'", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", '1e21', '12'],
    ['', ['5', '5'], ['6.0', '6.0'], ['1e21', '1.0e+21'], '1e-7', '1e15', '-9e999', "'007'", "X'35'"],
  ],
};

type Key = [type: string, literal: (n: number) => string];

const hex = (n: number) => (n * 10).toString(16).padStart(2, '0');
const pad = (n: number) => String(n).padStart(2, '0');
const SHARED_KEYS: Key[] = [
  ['bigint', (n) => String(9007199254740980n + BigInt(n))],
  ['bigint', (n) => String(-9223372036854775809n + BigInt(n))],
  ['varchar(30)', (n) => `'${'0'.repeat(n)}1'`],
  ['varchar(30)', (n) => `'\\''é${n}'`],
  ['date', (n) => `'2024-02-${pad(n)}'`],
  ['double precision', (n) => `${1 + n * Number.EPSILON}e0`],
];

export const KEYS: Record<EngineName, Key[]> = {
  postgres: [
    ...SHARED_KEYS,
    ['numeric(30,20)', (n) => `1.000000000000000000${pad(n)}`],
    ['real', (n) => `${n}.1`],
    ['bytea', (n) => `'\\x00${hex(n)}'`],
    ['char(5)', (n) => `'${n}'`],
    ['bit(8)', (n) => `X'${hex(n)}'`],
    ['uuid', (n) => `'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a${hex(n)}'`],
    ['timestamptz', (n) => `'2025-01-01 00:00:00.0000${pad(n)}+05:30'`],
    ['inet', (n) => `'10.0.0.${n}'`],
    ['int[]', (n) => `'{1,${n}}'`],
    ['jsonb', (n) => `'{"a": ${n}}'`],
  ],
  mysql: [
    ...SHARED_KEYS,
    ['bigint unsigned', (n) => String(18446744073709551616n - BigInt(n))],
    ['bigint unsigned', (n) => String(9999999999999999990n + BigInt(n))],
    ['decimal(30,20)', (n) => `1.000000000000000000${pad(n)}`],
    ['float', (n) => `${n}.1`],
    ['float(7,2)', (n) => `${n}.1`],
    ['binary(16)', (n) => `X'ff${hex(n)}'`],
    ['varbinary(30)', (n) => `X'61${'20'.repeat(n)}'`],
    ['varchar(9) COLLATE utf8mb4_bin', (n) => `'${n % 2 ? 'a' : 'A'}${n >> 1}'`],
    ['varchar(9) CHARACTER SET latin1', (n) => `'é${n}'`],
    ['bit(8)', (n) => String(n + 40)],
    ['year', (n) => String(1990 + n)],
    ['time(6)', (n) => `'-100:00:00.0000${pad(n)}'`],
    ['datetime(6)', (n) => `'2025-01-01 00:00:00.0000${pad(n)}'`],
    [`enum(${Array.from({ length: 24 }, (_, index) => `'${24 - index}'`)})`, (n) => `'${n}'`],
  ],
  sqlite: [
    ...SHARED_KEYS,
    ['blob', (n) => `X'00${hex(n)}'`],
    ['', (n) => [String(n), `'${n}'`, `${n}.5`, `${n}e30`, `'k${n}'`][n % 5] ?? ''],
  ],
};
