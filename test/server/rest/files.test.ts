import { strFromU8, unzipSync } from 'fflate';
import readExcel from 'read-excel-file/node';
import { describe, expect, test } from 'vitest';
import { ask as askOf, POST, served } from './support.ts';

const source = (files: Record<string, string | Buffer>, options: object = {}, more: object = {}) => ({
  files,
  settings: { NpgsqlRest: { SqlFileSource: { Enabled: true, FilePattern: 'sql/**/*.sql', ...options }, ...more } },
});

const REPORT = `-- HTTP
  -- @define_param format text
  -- @define_param file
  -- @table_format = {format}
  -- @excel_file_name = {file}
  -- @param $1 department_id
  select id, name || '<b>' as full_name, date '2026-03-01' as day from users where id <= $1 order by id;`;

const site = served(
  `create type address as (street text, city text);
  create table users (id int primary key, name varchar(20), active bool, home address);
  insert into users values (1, 'Al', true, ('Main', 'Oslo')), (2, 'Bo', false, null);
  create table orders (id int primary key, status text);
  insert into orders values (42, 'new');`,
  source({
    'sql/get_users.sql': '-- HTTP GET\n-- @param $1 active\nselect id, name from users where active = $1;',
    'sql/deep/er/names.sql': '\uFEFF/**\r\n * Lists the names.\r\n * HTTP\r\n */\r\nselect name from users order by id',
    'sql/unmarked.sql': 'this is not SQL',
    'sql/users.test.sql': '-- HTTP\nselect 1',
    'sql/bare.sql': `-- HTTP\nselect $1, $2::int, '$3 :x', 1 as a, 2 as a`,
    'sql/by_name.sql': `-- HTTP\n-- @param :most bigint\nselect (array[7,8,9])[1:2] as some, :user_id::int + :user_id as twice, :most as most`,
    'sql/defaults.sql': `-- HTTP
      -- @param $1 is greeting default 'it''s me'
      -- @param $2 amount integer = 42
      -- @param $3 nothing
      -- @param nothing default null
      -- @single
      select $1 as a, $2 as b, $3 as c`,
    'sql/process_order.sql': `-- HTTP POST
      -- @param $1 order_id
      -- @param $2 status
      -- @result validate
      select count(*) from orders where id = $1;
      update orders set status = $2 where id = $1;
      select 'unseen'; -- @skip
      -- @single
      select $2 as status, 1 as n; -- @result is confirm
      -- @single
      select * from orders where false;
      select * from orders where false;
      select $2 || ';';`,
    'sql/fails_late.sql': `-- HTTP\ninsert into orders values (1, 'x');\nselect 1 / (select count(*) - 2 from orders);`,
    'sql/own_transaction.sql': `-- HTTP POST
      begin isolation level serializable;
      do $$ begin create temp table t on commit drop as select 'a;b' as street, current_setting('transaction_isolation') as city; end $$;
      -- @returns address
      select * from t;
      commit;`,
    'sql/left_open.sql': `-- HTTP POST\nbegin;\ninsert into orders values (9, 'x');`,
    'sql/quiet.sql': '-- HTTP POST\n-- @void\nselect 1; select 2;',
    'sql/add_order.sql': `-- HTTP\ninsert into orders values (:id, 'new')`,
    'sql/mark_order.sql': `-- HTTP\nwith changed as (update orders set status = 'x' where id = :id returning id) select * from changed`,
    'sql/drop_order.sql': '-- HTTP\ndelete from orders where id = :id',
    'sql/flat.sql': '-- HTTP\nselect id, home from users order by id',
    'sql/nested.sql': '-- HTTP\nselect id, home from users order by id\n-- @nested',
    'sql/users_report.sql': REPORT,
  }),
);
const { ask } = site;

describe('one statement', () => {
  test('a file is an endpoint under its own name, if it says HTTP and is no test', async () => {
    expect(await ask('/api/get-users?active=true')).toBe('200 [{"id":1,"name":"Al"}]');
    expect(await ask('/api/get-users')).toMatch(/^404 .*active is missing/);
    expect(await ask('/api/names')).toBe('200 ["Al","Bo"]');
    expect(await ask('/api/unmarked')).toMatch(/^404/);
    expect(await ask('/api/users.test')).toMatch(/^404/);
  });

  test('its verb gives its method', async () => {
    expect(await ask('/api/add-order', { method: 'PUT', json: { id: 5 } })).toBe('204');
    expect(await ask('/api/mark-order', { json: { id: 5 } })).toBe('200 [5]');
    expect(await ask('/api/drop-order?id=5', { method: 'DELETE' })).toBe('204');
    expect(await site.db.rows('select id from orders')).toEqual([['42']]);
  });

  test('parameters go by number or by name, and columns get distinct names', async () => {
    expect(await ask('/api/bare?$1=x&$2=3')).toBe('200 [{"column1":"x","int4":3,"column3":"$3 :x","a":1,"column5":2}]');
    expect(await ask('/api/by-name?userId=2&most=9007199254740993')).toBe(
      '200 [{"some":[7,8],"twice":4,"most":9007199254740993}]',
    );
  });

  test('@param gives a name, a type and a default', async () => {
    expect(await ask('/api/defaults')).toBe(`200 {"a":"it's me","b":42,"c":null}`);
    expect(await ask('/api/defaults?greeting=hi&amount=1&nothing=x')).toBe('200 {"a":"hi","b":1,"c":"x"}');
  });

  test('a composite column is spread unless @nested', async () => {
    expect(await ask('/api/flat')).toBe(
      '200 [{"id":1,"street":"Main","city":"Oslo"},{"id":2,"street":null,"city":null}]',
    );
    expect(await ask('/api/nested')).toBe('200 [{"id":1,"home":{"street":"Main","city":"Oslo"}},{"id":2,"home":null}]');
  });
});

describe('several statements', () => {
  test('@result, @single and @skip speak of the statement below or on their line', async () => {
    expect(await ask('/api/process-order', { json: { order_id: 42, status: 'paid' } })).toBe(
      '200 {"validate":[1],"result2":1,"confirm":{"status":"paid","n":1},"result4":null,"result5":[],"result6":["paid;"]}',
    );
    expect(await ask('/api/quiet', POST)).toBe('204');
  });

  test('they are one transaction', async () => {
    expect(await ask('/api/fails-late', { method: 'PUT' })).toMatch(/^500 .*22012/);
    expect(await site.db.rows('select id from orders')).toEqual([['42']]);
  });

  test('a file may have its own, but not leave it open', async () => {
    expect(await ask('/api/left-open', POST)).toMatch(/^500 .*25001/);
    for (const _ of [1, 2])
      expect(await ask('/api/own-transaction', POST)).toBe('200 {"result1":[{"street":"a;b","city":"serializable"}]}');
    expect(await site.db.rows('select id from orders')).toEqual([['42']]);
  });
});

describe('@table_format', () => {
  const path = '/api/users-report?department_id=1';
  const sheetOf = async (response: Response) => unzipSync(new Uint8Array(await response.arrayBuffer()));

  test('a defined parameter chooses JSON, HTML or Excel', async () => {
    expect(await ask(path)).toBe('200 [{"id":1,"fullName":"Al<b>","day":"2026-03-01"}]');
    for (const format of ['html', 'html_table']) {
      const page = await site.fetch(`${path}&format=${format}`);
      expect(page.headers.get('content-type')).toBe('text/html; charset=utf-8');
      expect(await page.text()).toContain(
        '<table><tr><th>id</th><th>fullName</th><th>day</th></tr><tr><td>1</td><td>Al&lt;b&gt;</td><td>2026-03-01</td></tr></table>',
      );
    }
    const book = await site.fetch(`${path}&format=excel&file=${encodeURIComponent('a"\né')}`);
    expect(book.headers.get('content-disposition')).toMatch(
      /^attachment; filename="a___.xlsx"; filename\*=UTF-8''%61%22%0a%c3%a9/,
    );
    expect(await readExcel(Buffer.from(await book.arrayBuffer()))).toEqual([
      {
        sheet: 'users_report',
        data: [
          ['id', 'fullName', 'day'],
          [1, 'Al<b>', new Date('2026-03-01')],
        ],
      },
    ]);
  });

  test('a long workbook streams whole', () =>
    site.with(
      source({
        'sql/long.sql':
          '-- HTTP\n-- @table_format = excel\n-- @excel_sheet = Sums\nselect n, md5(n::text) from generate_series(1, 20000) n',
      }),
      async (server) => {
        const response = await server.fetch('/api/long');
        expect(response.headers.get('transfer-encoding')).toBe('chunked');
        const files = await sheetOf(response);
        expect(strFromU8(files['xl/worksheets/sheet1.xml'] ?? new Uint8Array())).toContain('<row r="20001">');
        expect(strFromU8(files['xl/workbook.xml'] ?? new Uint8Array())).toContain('"Sums"');
      },
    ));

  test('TableFormatOptions', async () => {
    const using = (TableFormatOptions: object) =>
      source({ 'sql/users_report.sql': REPORT }, {}, { TableFormatOptions });
    const options = {
      HtmlKey: 'page',
      HtmlHeader: '<h1>',
      HtmlFooter: '<hr>',
      ExcelKey: 'book',
      ExcelSheetName: 'People',
    };
    await site.with(
      using({ ...options, ExcelDateTimeFormat: 'dd/mm/yy', ExcelNumericFormat: '0.000' }),
      async (server) => {
        expect(await askOf(server, `${path}&format=page`)).toMatch(/^200 <h1><table>.*<\/table><hr>$/);
        const xml = Object.values(await sheetOf(await server.fetch(`${path}&format=book`)))
          .map((file) => strFromU8(file))
          .join();
        for (const part of ['"People"', '"dd/mm/yy"', '"0.000"']) expect(xml).toContain(part);
      },
    );
    for (const off of [{ Enabled: false }, { HtmlEnabled: false, ExcelEnabled: false }]) {
      await site.with(using(off), async (server) => {
        for (const format of ['html', 'excel'])
          expect(await askOf(server, `${path}&format=${format}`)).toMatch(/^200 \[/);
      });
    }
  });
});

describe('SqlFileSource', () => {
  const one = (sql: string | Buffer, options: object, path = '/api/a') =>
    site.with(source({ 'sql/a.sql': sql }, options), (server) => askOf(server, path));

  test.each([
    [{ Enabled: false }, '-- HTTP\nselect 1', /^404/],
    [{ FilePattern: '' }, '-- HTTP\nselect 1', /^404/],
    [{ SkipPattern: 'a.*' }, '-- HTTP\nselect 1', /^404/],
    [{ CommentsMode: 'OnlyWithHttpTag' }, '-- @single\nselect 1', /^404/],
    [{ CommentsMode: 'OnlyWithHttpTag' }, '-- HTTP\n-- @single\nselect 1', /^200 1$/],
    [{ CommentsMode: 'ParseAll' }, '-- @single\nselect 1', /^200 1$/],
    [{ CommentsMode: 'Ignore' }, '-- @single\nselect 1', /^200 \[1\]$/],
    [{ CommentScope: 'Header' }, '-- HTTP\nselect 1; -- @single', /^200 \[1\]$/],
    [{ CommentScope: 'All' }, '-- HTTP\nselect 1; -- @single', /^200 1$/],
    [{ ResultPrefix: 'data' }, '-- HTTP\nselect 1; select 2', /^200 {"data1":\[1\],"data2":\[2\]}$/],
    [{ UnnamedSingleColumnSet: false }, '-- HTTP\nselect 1 as n', /^200 \[{"n":1}\]$/],
    [{ NestedJsonForCompositeTypes: true }, '-- HTTP\nselect home from users where id = 2', /^200 \[{"home":null}\]$/],
    [{ SkipNonQueryCommands: false }, '-- HTTP\nset jit = off; select 2', /^200 {"result1":-1,"result2":\[2\]}$/],
  ])('%j', async (options, sql, answer) => {
    expect(await one(sql, options)).toMatch(answer);
  });

  test('a file may be UTF-16, and one in a code page is refused', async () => {
    const sql = `-- HTTP\nselect 'é'`;
    expect(await one(Buffer.from(`\ufeff${sql}`, 'utf16le'), {})).toBe('200 ["é"]');
    await expect(one(Buffer.from(sql, 'latin1'), { ErrorMode: 'Exit' })).rejects.toThrow('a.sql is not UTF-8');
    expect(await one(Buffer.from(sql, 'latin1'), { ErrorMode: 'Skip' })).toMatch(/^404/);
  });

  test.each(['\r\n', '\r'])('lines may end in %j', async (end) => {
    const lines = ['-- HTTP', 'select 1; -- @result one', '-- @result two', 'select', '2'];
    expect(await one(lines.join(end), {})).toBe('200 {"one":[1],"two":[2]}');
    await expect(one([...lines, 'from nowhere'].join(end), {})).rejects.toThrow('Line 6: relation');
  });

  test('the YAML of an openapi comment holds no annotation', async () => {
    expect(await one('/** openapi\ninfo:\n  description: |\n    disabled\n*/\n-- HTTP\nselect 1', {})).toBe('200 [1]');
  });

  test('an annotation may name a renamed parameter by its place', async () => {
    const sql = '-- HTTP\n-- @param $1 word\n-- @param $2 kept\n-- @param $2 is hash of $1\nselect length($1 || $2)';
    expect(await one(sql, {}, '/api/a?word=x&kept=forged')).toBe('200 [65]');
  });

  test.each([
    ['sql/*.sql', ['a', 'b1']],
    ['./sql/**/b?.sql', ['b1']],
    ['**/sql/*.sql', ['a']],
    ['**/*.sql', ['a', 'b1', 'c']],
    ['none/*.sql', []],
  ])('FilePattern %s', (FilePattern, expected) => {
    const sql = '-- HTTP\nselect 1';
    return site.with(
      source({ 'sql/a.sql': sql, 'sql/in/b1.sql': sql, 'c.sql': sql }, { FilePattern }),
      async (server) => {
        const found: string[] = [];
        for (const name of ['a', 'b1', 'c']) if ((await askOf(server, `/api/${name}`)) === '200 [1]') found.push(name);
        expect(found).toEqual(expected);
        expect(server.logged.some((line) => line.includes('matches no file'))).toBe(expected.length === 0);
      },
    );
  });

  test.each([
    ['select 1;\nselect\n  nope from users', 'Line 4: column "nope" does not exist'],
    [`select 'open`, 'Line 2: unterminated quoted string'],
    ['select $1::int;\nselect $1::date', 'Line 3: $1 is date here and integer above'],
    ['select $1 is null', 'Line 2: could not determine data type of parameter $1 (42P18). Give it one'],
    ['select $2', 'It has no $1'],
    ['select $1, :a', 'It has both'],
    ['-- @param $2 b\nselect $1', '@param names “$2”'],
    ['-- @param $1 b nosuch\nselect $1', '“nosuch” is not a type'],
    ['-- @param $1 my-name\nselect $1', '@param cannot rename $1'],
    ['select 1; -- @result a\nselect 2; -- @result a', 'Two of its results'],
    ['', 'It holds no statement'],
  ])('a fault stops the start: %j', async (sql, message) => {
    await expect(one(`-- HTTP\n${sql}`, {})).rejects.toThrow(`sql/a.sql: ${message}`);
  });

  test('ErrorMode Skip serves the other files', () =>
    site.with(
      source({ 'sql/a.sql': '-- HTTP\nselect nope', 'sql/b.sql': '-- HTTP\nselect 1' }, { ErrorMode: 'Skip' }),
      async (server) => {
        expect(await askOf(server, '/api/b')).toBe('200 [1]');
        expect(server.logged).toContainEqual(expect.stringMatching(/^error: sql\/a.sql is not served: Line 2/));
      },
    ));

  test.each([
    [false, 'SQL file: sql/a.sql (2 statements)'],
    [true, 'select 1;\nselect 2'],
  ])('LogCommandText %s', (LogCommandText, text) =>
    site.with(
      source({ 'sql/a.sql': '-- HTTP\nselect 1; select 2' }, { LogCommandText }, { LogCommands: true }),
      async (server) => {
        await askOf(server, '/api/a');
        expect(server.logged).toContain(`info: -- GET /api/a\n${text}`);
      },
    ),
  );
});
