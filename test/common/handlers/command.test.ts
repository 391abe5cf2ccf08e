// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the shell's parameters
import { expect, test } from 'vitest';
import { planCommand } from '../../../common/handlers/command.ts';
import type { CommandPlan } from '../../../common/handlers/command-plan.ts';

const plan = (code: string, value = 'a b', platform = 'linux'): CommandPlan => planCommand(code, () => value, platform);

test.each<[string, string[]]>([
  [`tool "x y" 'z "w"' "" --to={First Name=it's me}`, ['x y', 'z "w"', '', '--to=a b']],
  ['tool C:\\dir\\{X} "|" a&b', ['C:\\dir\\a b', '|', 'a&b']],
  [`sh -c 'echo {X} "<{X}>" > out 2>&1'`, ['-c', 'echo "${1}" "<${2}>" > out 2>&1', 'sh', 'a b', 'a b']],
  [`env A=1 /bin/bash -lc "echo '{X}'"`, ['A=1', '/bin/bash', '-lc', `echo ''"\${1}"''`, '/bin/bash', 'a b']],
  [`sh -c 'echo "$1" {X}' name {X}`, ['-c', 'echo "$1" "${2}"', 'name', 'a b', 'a b']],
  [`sh -c 'eval "$(date)"'`, ['-c', 'eval "$(date)"']],
  ['sh run.sh {X}', ['run.sh', 'a b']],
  ['python3 run.py -c {X}', ['run.py', '-c', 'a b']],
  ['node -e "f()" {X}', ['-e', 'f()', 'a b']],
  ['pwsh -NoProfile -File a.ps1 {X}', ['-NoProfile', '-File', 'a.ps1', 'a b']],
])('%s', (code, args) => {
  expect(plan(code)).toMatchObject({ args, how: 'run' });
});

test.each([
  'set -e; cd $HOME && cat {X} | sed s/a/b/ | wc -l >> {X}',
  'if [ -f {X} ]; then printf "%s\\n" {X}; else exit 1; fi',
])('the script %s is accepted', (script) => {
  expect(plan(`bash -euo pipefail -c '${script}'`).args).toContain('a b');
});

test.each([
  ...['eval {X}', 'e\\val {X}', 'command eval {X}', 'sh -c {X}', 'echo {X} | sh', 'echo {X} | python3', 'echo `a {X}`'],
  ...['echo $(({X}))', 'cat <<E\n{X}\nE', '{X}', 'a; {X} b', 'A=1 {X}', '> f {X}', 'if {X}; then a; fi', 'exec {X}'],
  ...['f() { a {X}; }', 'shift; a {X}', 'set -- a; b {X}', 'a={X}; $a', 'a {X}; $_', 'echo ${X}', 'echo \\{X}'],
  ...['echo "\\{X}"', 'a >&{X}', '[[ {X} -eq 1 ]]', 'test {X} {X}', 'printf {X}', 'printf %d {X}', 'a "$b[{X}]"'],
  ...['python -c {X}', 'a {X}; perl -e "$1"', 'a "$@" {X}', 'a "{X}', 'a # {X}'],
])('the script %j is refused', (script) => {
  expect(() => plan(`sh -c '${script}'`)).toThrow('read as code');
});

test.each([
  ...['{X} a', 'env {X}', 'env -S "a {X}"', 'sudo -u a {X}', 'sh {X}', 'sh -{X} a', `sh -c 'eval "$1"' sh {X}`],
  ...['python3.12 -c {X}', 'python {X}', 'python -W ignore {X}', 'node -e "f({X})"', 'node --eval={X}', 'ruby -e{X}'],
  ...['perl -e a -e {X}', 'perl -ne print {X}', 'php -r {X}', 'awk /{X}/ f', 'PowerShell.exe a {X}', 'fish -c {X}'],
  ...['ssh host a {X}', 'su -c {X}', 'watch a {X}', 'find . -exec sh -c "a {X}" \\;', 'find . -exec {X} \\;'],
  ...['cmd /c {X}', 'cmd /c a & {X}', 'cmd /c start "" {X}', 'cmd /c a %{X}%', 'cmd /v:on /c a {X}', 'cmd /c a ^"{X}"'],
  ...[
    'cmd /c powershell a {X}',
    'cmd /c cmd/c a {X}',
    'awk -v a=1 /{X}/',
    'node -r a {X}',
    `sh -c 'node -e a "$1"' sh {X}`,
  ],
])('%s is refused', (code) => {
  expect(() => plan(code)).toThrow('read as code');
});

test('a value cannot be an option that brings more code', () => {
  expect(() => plan('node -e "f()" {X}', '--eval=g()')).toThrow('read as code');
  expect(plan('node -e "f()" -- {X}', '--eval=g()').args.at(-1)).toBe('--eval=g()');
});

test.each([
  ['cmd /c dir {Mask=*.*}', 'cmd /d /s /c "dir "a b""'],
  ['cmd /k "type C:\\in\\{X}.txt | more"', 'cmd /d /s /k "type "C:\\in\\a b.txt" | more"'],
  ['"my hello.cmd" "{X}"', 'cmd.exe /d /s /c ""my hello.cmd" "a b""'],
  ['dir *.*', 'cmd.exe /d /s /c "dir *.*"'],
  ['C:\\O\'Brien\\a.exe "C:\\my dir\\" {X}', '"C:\\O\'Brien\\a.exe" "C:\\my dir\\" "a b"'],
])('on Windows, %s', (code, text) => {
  expect(plan(code, 'a b', 'win32').text).toBe(text);
});

test.each([...'"%!^&|<>\n\r\\\uFF02'])('cmd is never given %j', (char) => {
  for (const code of ['cmd /c dir {X}', 'dir {X}', 'A.BAT {X}', 'C:/x/a.cmd {X}'])
    expect(() => plan(code, `a${char}`, 'win32')).toThrow('cmd would act');
});

test.each([
  ['a | b', 'x', 'sh -c'],
  ['a && b', 'x', 'sh -c'],
  ['a >b', 'x', 'sh -c'],
  ['a "b', 'x', 'never closed'],
  ['a {X}', '\0', 'NUL'],
  ['{X}', '', 'nothing to run'],
])('%s with %j is explained', (code, value, message) => {
  expect(() => plan(code, value)).toThrow(message);
});

test('a value alone is a document', () => {
  expect(plan('{FileName}')).toEqual({ program: 'a b', args: [], how: 'open', text: '(open) "a b"' });
});

test('the text hides nothing, and differs for every value', () => {
  expect(plan('a {X}', 'b\n\u202E\u200B').text).toBe('a "b⟨U+000A⟩⟨U+202E⟩⟨U+200B⟩"');
  const values = ['', '\n', '⟨U+000A⟩', '"', '""', "'", `'"'`, 'b" "c', ' ', '\u00A0', '\ud800', '\ud801'];
  expect(new Set(values.map((value) => plan('a {X}', value).text)).size).toBe(values.length);
});
