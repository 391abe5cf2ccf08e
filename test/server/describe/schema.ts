import { fn, plpgsql } from '../rest/support.ts';

const HOSTILE = '*/ throw new Error("ran"); /* </script>\u2028// @ts-nocheck';

export const SCHEMA = `
  create schema partner;
  create type mood as enum ('glad', 'so "sad"');
  create type address as (street_name text, zip int);
  create table contacts (id serial primary key, full_name text not null, born date, mood mood);
  comment on table contacts is 'HTTP';
  create table notes (id serial primary key, body text, size int generated always as (length(body)) stored);
  comment on table notes is E'HTTP\\n@disabled\\n@enabled select, insert_returning, update, delete';
  ${fn('get_hello(_who text, _times int default 1) returns text', 'select repeat(_who, _times)', 'Greets.\nAt <b>length, `a<b`.\nHTTP')}
  ${fn('get_flag(_on boolean) returns boolean', 'select _on')}
  ${fn('get_big(_n bigint) returns bigint', 'select _n')}
  ${fn('exact(_n bigint, _d numeric) returns table (n bigint, d numeric, t text)', `select _n, _d, '"' || _n`)}
  ${fn('get_list(_items text[]) returns text[]', 'select _items')}
  ${fn("get_null(_t text default 'left out') returns setof text", 'select _t', 'HTTP\n@query_null null')}
  ${fn('get_json(_doc jsonb, _docs json[]) returns jsonb', 'select jsonb_build_array(_doc, _docs)')}
  ${fn('move(_to address, _all address[]) returns table (first address, others address[])', 'select _to, _all', 'HTTP\n@nested')}
  ${fn('item(_shelf_name text, _id int, out shelf text, out id int)', 'select _shelf_name, _id', 'HTTP GET /shelves/{_shelf_name}/{_id}')}
  ${fn('rename_item(_shelf text, _no int, _name text) returns text', 'select _shelf || _no || _name', 'HTTP PUT /shelves/{shelf}/{no}')}
  ${fn('echo_bytes(_data bytea) returns bytea', 'select _data', 'HTTP POST\n@body_parameter_name _data')}
  ${fn('get_page() returns table (a int)', 'select 1', 'HTTP\n@table_format html')}
  ${fn('get_report(_format text) returns table (a int)', 'select 1', 'HTTP\n@table_format {_format}')}
  ${plpgsql('fail() returns void', `raise exception 'No stock';`)}
  create function pick(_a int) returns int language sql as 'select _a';
  create function pick(_a int, _b int) returns int language sql as 'select _a + _b';
  comment on function pick(int) is 'HTTP';
  comment on function pick(int, int) is 'HTTP';
  ${fn(`"1 odd'é"("a""b" text, "constructor" text default 'none') returns table ("x*/y" text)`, 'select $1 || $2', '').replace(/comment on function.*/s, '')}
  comment on function "1 odd'é" is $c$HTTP GET\n${HOSTILE}$c$;
  ${fn('get_secret() returns text', `select 'inside'`, 'HTTP\n@internal')}
  ${fn('get_unlisted() returns text', `select 'here'`, 'HTTP\n@openapi hide\ntsclient = off')}
  ${fn('login(_name text) returns table (user_id int, user_name text, user_roles text[])', `select 7, _name, array[_name] where _name <> 'nobody'`, 'HTTP POST\n@login')}
  ${fn('logout() returns void', 'select', 'HTTP POST\n@logout')}
  ${fn('get_me(_user_name text) returns text', 'select _user_name', 'HTTP\n@authorize\n@user_parameters')}
  ${fn('partner.get_orders() returns int', 'select 3', 'HTTP\n@authorize admin\n@openapi tag Partner API')}
  ${fn('partner.get_hello() returns text', `select 'partner'`, 'HTTP\n@openapi tags Dashboard, Reports')}
`;

export const FILES = {
  'sql/find-names.sql': '-- HTTP GET\n-- @param $1 least\nselect full_name from contacts where id >= $1 order by id',
  'sql/summary.sql': `-- HTTP POST
    -- @result people
    select 1 as id, 'Ann' as name;
    update contacts set born = null where false;
    select 5 as total; -- @single`,
};

export const SOURCES = {
  CrudSource: { Enabled: true },
  SqlFileSource: { Enabled: true, FilePattern: 'sql/*.sql' },
};
