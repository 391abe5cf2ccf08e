/** What the standard allows, or other services do, and CAP does not. */
import { afterAll, describe, expect, test } from 'vitest';
import { parseAddress } from '../../../main/connections/address.ts';
import { startEngine } from '../../support/engine.ts';
import { clientOf, insert, type Reply, remove, type Seen, serve, update } from './support.ts';

const METADATA = `\ufeff<edmx:Edmx Version="4.01" xmlns:edmx="http://docs.oasis-open.org/odata/ns/edmx">
<edmx:Reference Uri="core.xml"><edmx:Include Namespace="Org.OData.Core.V1" Alias="C"/></edmx:Reference>
<edmx:DataServices><Schema Namespace="My.Firm" Alias="f" xmlns="http://docs.oasis-open.org/odata/ns/edm">
  <EnumType Name="Rank"><Member Name="Low"/><Member Name="High"/></EnumType>
  <EnumType Name="Days" IsFlags="true"><Member Name="Mon" Value="1"/><Member Name="Tue" Value="2"/></EnumType>
  <TypeDefinition Name="Money" UnderlyingType="Edm.Decimal" Precision="30" Scale="10"/>
  <ComplexType Name="Place">
    <Property Name="City" Type="Edm.String" Nullable="false"/><Property Name="Within" Type="f.Place"/>
  </ComplexType>
  <EntityType Name="Thing" Abstract="true">
    <Key><PropertyRef Name="Id"/></Key>
    <Property Name="Id" Type="Edm.Int64" Nullable="false"><Annotation Term="C.Computed"/></Property>
  </EntityType>
  <EntityType Name="Person" BaseType="f.Thing">
    <Property Name="Pay" Type="f.Money"/><Property Name="Rank" Type="f.Rank"/><Property Name="Days" Type="f.Days"/>
    <Property Name="Home" Type="f.Place"/><Property Name="Scores" Type="Collection(Edm.Double)"/>
    <Property Name="Ratio" Type="Edm.Double"/><Property Name="Photo" Type="Edm.Stream"/>
    <Property Name="Badge" Type="Edm.String"/>
  </EntityType>
  <EntityType Name="Odd">
    <Key>
      <PropertyRef Name="R"/><PropertyRef Name="B"/><PropertyRef Name="D"/><PropertyRef Name="T"/><PropertyRef Name="M"/>
      <PropertyRef Name="At/City" Alias="Town"/>
    </Key>
    <Property Name="R" Type="f.Rank"/><Property Name="B" Type="Edm.Binary"/><Property Name="D" Type="Edm.Duration"/>
    <Property Name="T" Type="Edm.TimeOfDay"/><Property Name="M" Type="f.Money"/><Property Name="At" Type="f.Place"/>
  </EntityType>
  <EntityType Name="Loop" BaseType="f.Loop"/>
  <Function Name="Near">
    <Parameter Name="ids" Type="Collection(Edm.Int32)"/><ReturnType Type="Collection(Edm.Int64)"/>
  </Function>
  <Function Name="Near">
    <Parameter Name="rank" Type="f.Rank"/><Parameter Name="top" Type="Edm.Int32" Nullable="false"/>
    <ReturnType Type="Collection(Edm.Int64)"/>
  </Function>
  <EntityContainer Name="Box">
    <EntitySet Name="People" EntityType="f.Person"/><EntitySet Name="Odds" EntityType="f.Odd"/>
    <EntitySet Name="Loops" EntityType="f.Loop"/><Singleton Name="Me" Type="f.Person"/>
    <FunctionImport Name="Near" Function="f.Near"/>
  </EntityContainer>
  <Annotations Target="f.Box/People">
    <Annotation Term="Org.OData.Capabilities.V1.UpdateRestrictions"><Record>
      <PropertyValue Property="NonUpdatableProperties"><Collection><PropertyPath>Badge</PropertyPath></Collection></PropertyValue>
    </Record></Annotation>
    <Annotation Term="Org.OData.Capabilities.V1.DeleteRestrictions"><Record>
      <PropertyValue Property="Deletable" Path="IsDraft"/>
    </Record></Annotation>
  </Annotations>
</Schema></edmx:DataServices></edmx:Edmx>`;

const PERSON = `{"@etag":"W/\\"7\\"","Id":9007199254740993,"Pay":12345678901234567890.1234567890,"Rank":"Low",
  "Days":"Mon, Tue","Home":{"City":"Oslo","Within":{"City":"1"}},"Scores":[1.10,2e3],"Ratio":"-INF","Badge":null}`;
const Id = '9007199254740993';

const { api, connect, close } = startEngine();
afterAll(close);

async function firm(answer: (request: Seen) => Reply | null = () => ({ body: PERSON }), login = '', options = '') {
  const server = await serve((request) => (request.url.includes('$metadata') ? { body: METADATA } : answer(request)));
  const url = `${server.origin.replace('//', `//${login}`)}/firm/${options}`;
  return { ...server, ...clientOf(api, await connect({ url })) };
}

function changeSet(...answers: [id: number, status: number, body?: string][]): Reply {
  const parts = answers.map(
    ([id, status, body = '']) =>
      `--c\nContent-Type: application/http\nContent-ID: ${id}\n\nHTTP/1.1 ${status} X\n\n${body}\n`,
  );
  return {
    headers: { 'content-type': 'multipart/mixed; boundary="b(1)"' },
    body: `--b(1)\nContent-Type: multipart/mixed; boundary=c\n\n${parts.join('')}--c--\n--b(1)--`,
  };
}

const batching = (reply: Reply) => (request: Seen) => (request.method === 'POST' ? reply : { body: PERSON });

test('base types, enums, type definitions and complex types become columns', async () => {
  const { describe: about } = await firm();
  expect(await about('People')).toMatchObject({
    key: ['Id'],
    can: { delete: true },
    columns: [
      { name: 'Id', generated: 'identity', canInsert: false },
      { name: 'Pay', type: { kind: 'decimal', precision: 30, scale: 10 } },
      { name: 'Rank', type: { kind: 'enum', members: ['Low', 'High'] } },
      { name: 'Days', type: { kind: 'enum', multiple: true } },
      { name: 'Home/City', nullable: true },
      { name: 'Home/Within', type: { kind: 'json' } },
      { name: 'Scores', type: { kind: 'json' } },
      { name: 'Ratio' },
      { name: 'Badge', canInsert: true, canUpdate: false },
    ],
  });
  await expect(about('Loops')).rejects.toThrow('does not fully declare');
});

test('numbers keep their digits although the service sends them bare', async () => {
  const [row] = await (await firm()).load('Me');
  expect(Object.values(row ?? {})).toEqual([
    Id,
    '12345678901234567890.1234567890',
    'Low',
    'Mon,Tue',
    'Oslo',
    '{"City":"1"}',
    '[1.10,2e3]',
    '-INF',
    null,
  ]);
});

test('an update nests its properties, and is read again when no row comes back', async () => {
  const { save, batches } = await firm(batching(changeSet([1, 204])));
  const set = { Pay: '1e-10', 'Home/City': 'Rome', Scores: '[ 0.10 ]', Ratio: 'nan', Days: 'Tue' };
  const result = await save({ People: [update({ Id, Scores: '[1.10, 2e3]' }, set)] });
  expect(result).toMatchObject({ updated: 1, sets: [{ rows: [expect.arrayContaining([Id, 'Oslo'])] }] });
  expect(batches()[0]?.body).toContain(
    'If-Match: W/"7"\r\n\r\n{"Pay":"0.0000000001","Home":{"City":"Rome"},"Scores":[0.10],"Ratio":"NaN","Days":"Tue"}\r\n',
  );
});

test('answers are matched to their rows by Content-ID', async () => {
  const { save } = await firm(
    batching(changeSet([2, 201, PERSON.replace(Id, '2')], [1, 201, PERSON.replace(Id, '1')])),
  );
  expect(await save({ People: [insert({}), insert({})] })).toMatchObject({
    sets: [{ rows: [expect.arrayContaining(['1']), expect.arrayContaining(['2'])] }],
  });
});

test('each kind of key has its literal', async () => {
  const { preview, seen } = await firm(() => ({ status: 404 }));
  await preview({
    Odds: [remove({ R: 'High', B: { hex: 'fbff' }, D: 'P1DT2H', T: '01:02:03', M: '1.50', 'At/City': "l'A" })],
  });
  expect(seen[1]?.url).toBe(
    "/firm/Odds(R=My.Firm.Rank'High',B=binary'-_8%3D',D=duration'P1DT2H',T=01%3A02%3A03,M=1.5,Town='l''A')",
  );
});

test('a row that is listed is not taken for gone', async () => {
  const { save } = await firm(({ url }) =>
    url.includes('$filter') ? { body: `{"value":[${PERSON}]}` } : { status: 404 },
  );
  expect(await save({ People: [remove({ Id })] })).toMatchObject({
    problems: [{ at: { change: 0 }, message: expect.stringContaining('does not find it by its key') }],
  });
});

test('the given parameters choose the overload, and the root’s options go along', async () => {
  const { load, seen } = await firm(() => ({ body: `{"value":[${Id},null]}` }), '', '?client=100');
  expect(await load('Near', [['ids', '[1,2]']])).toEqual([{ value: Id }, { value: null }]);
  await load('Near', [['TOP', '3']]);
  expect(seen.slice(1).map(({ url }) => url)).toEqual([
    '/firm/Near(ids=@ids)?@ids=%5B1%2C2%5D&client=100',
    '/firm/Near(rank=null,top=3)?client=100',
  ]);
  await expect(load('Near', [['rank', 'Low']])).rejects.toThrow('The parameter top is required.');
});

describe('a batch’s answer', () => {
  const two = { People: [insert({}), insert({})] };
  const whole = changeSet([1, 201], [2, 201]);

  test.each<[string, Reply, string]>([
    ['a gateway’s error', { status: 504 }, 'unknown'],
    ['a web page', { body: '<html>' }, 'unknown'],
    ['cut short', { ...whole, body: whole.body?.slice(0, -15) }, 'unknown'],
    ['too short', changeSet([1, 201]), 'unknown'],
    ['half a success', changeSet([1, 201], [2, 400]), 'unknown'],
    ['forbidden', { status: 403 }, 'refused'],
    ['not implemented', { status: 501 }, 'refused'],
    ['a failed condition that no change explains', changeSet([1, 412]), 'refused'],
  ])('that is %s', async (_name, reply, status) => {
    const { save, batches } = await firm(batching(reply));
    expect(await save(two)).toMatchObject({ status });
    expect(batches()).toHaveLength(1);
  });

  test('names each fault in its details', async () => {
    const details = [
      { message: 'Unknown city', target: '$2/Home/City', '@Core.ContentID': '2' },
      { message: 'Too low', target: 'Pay', '@Core.ContentID': '1' },
    ];
    const body = JSON.stringify({ error: { message: 'Several errors', details } });
    expect(await (await firm(batching(changeSet([1, 424], [2, 400, body])))).save(two)).toMatchObject({
      problems: [
        { at: { change: 1 }, columns: ['Home/City'], message: 'The service refused Home/City: Unknown city.' },
        { at: { change: 0 }, columns: ['Pay'] },
      ],
    });
  });
});

describe('links', () => {
  test.each(['next link', 'redirect'])('a %s to another origin gets no password', async (kind) => {
    const other = await serve(() => ({ body: `{"value":[${PERSON}]}` }));
    const location = `${other.origin}/more`;
    const reply =
      kind === 'redirect'
        ? { status: 302, headers: { location } }
        : { body: JSON.stringify({ value: [], '@nextLink': location }) };
    const { load, seen } = await firm(() => reply, 'ann:secret@');
    expect(await load('People')).toMatchObject([{ Id }]);
    expect(seen.at(-1)?.headers.authorization).toBe(`Basic ${btoa('ann:secret')}`);
    expect(other.seen.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test('pages that go round in a circle fail', async () => {
    const { load } = await firm(() => ({ body: `{"value":[${PERSON}],"@odata.nextLink":"People?page=2"}` }));
    await expect(load('People')).rejects.toThrow('never come to an end');
  });

  test('a page that fails does not pass for the end', async () => {
    const first = { body: `{"value":[${PERSON}],"@odata.nextLink":"People?page=2"}` };
    const { load } = await firm(({ url }) => (url.includes('page') ? { status: 500 } : first));
    await expect(load('People')).rejects.toThrow('500');
  });
});

test.each<[Reply, string]>([
  [{ status: 404 }, 'There is no OData service at'],
  [{ body: '<html><p>Hello' }, 'does not describe an OData service'],
  [{ body: '<Edmx Version="1.0"/>' }, 'older than OData v4'],
  [{ body: '<!DOCTYPE a [<!ENTITY x "y">]><Edmx Version="4.0">&x;</Edmx>' }, 'does not describe an OData service'],
])('what is no v4 service is named: %j', async (reply, message) => {
  const { origin } = await serve(() => reply);
  await expect(api('connections.test', await api('connections.parse', { text: origin }))).rejects.toThrow(message);
});

test.each([
  ['https://h.example/odata/v4/shop', { url: 'https://h.example/odata/v4/shop/', name: 'shop' }, undefined],
  [
    'odata+http://h.example:81/odata/$metadata?$format=xml',
    { url: 'http://h.example:81/odata/', name: 'h.example:81' },
    undefined,
  ],
  ['https://ann@h.example:81/a@b/', { url: 'https://h.example:81/a@b/', user: 'ann' }, undefined],
  ['https://ann@corp:p/a?s@s@h.example/x', { url: 'https://h.example/x/', user: 'ann@corp' }, 'p/a?s@s'],
  ['http://[::1]:81/x', { url: 'http://[::1]:81/x/' }, undefined],
])('reads the address %s', (text, profile, password) => {
  expect(parseAddress(text)).toMatchObject({ profile: { engine: 'odata', ...profile }, secrets: { password } });
});

test('refuses an address that would store a secret, or send it astray', () => {
  expect(() => parseAddress('https://h.example/x?api_key=1')).toThrow('holds a key or a token');
  expect(() => parseAddress('https://ann:p@ss/word@h.example/x')).toThrow('cannot be read');
});
