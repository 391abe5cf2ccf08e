/** Wraps the packed Linux folder as a .deb and a .tar.gz. */
import { chmodSync, cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { program, satisfy } from '../system/debian.ts';
import { inRoot } from '../system/paths.ts';
import { run, toStderr } from '../system/run.ts';
import { withScratchBeside } from '../system/scratch.ts';
import type { PackedApp } from './app.ts';

const manifest: { version: string; description: string; author: string } = JSON.parse(
  readFileSync(inRoot('package.json'), 'utf8'),
);

/** The second names are those from Debian 13 and Ubuntu 24.04 on. */
const DEPENDS = [
  'libgtk-3-0 | libgtk-3-0t64',
  'libasound2 | libasound2t64',
  'libnss3',
  'libgbm1',
  'libsecret-1-0',
  'xdg-utils',
];

/** By their places in the installed system. */
const DESKTOP_FILES = {
  'usr/share/applications/dbedit.desktop': 'resources/linux/dbedit.desktop',
  'usr/share/mime/packages/dbedit.xml': 'resources/linux/dbedit.xml',
  'usr/share/icons/hicolor/512x512/apps/dbedit.png': 'resources/icon.png',
  'usr/share/icons/hicolor/scalable/apps/dbedit.svg': 'resources/icon.svg',
  'usr/share/doc/dbedit/copyright': 'LICENSE',
};

function versionOf({ onTestRuntime }: PackedApp): string {
  return manifest.version + (onTestRuntime ? '+test-runtime' : '');
}

export async function packDeb(app: PackedApp, compression: 'gzip' | 'none' = 'gzip'): Promise<string> {
  await satisfy([program('dpkg-deb', 'dpkg')]);
  const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
  const file = inRoot('release', `dbedit_${versionOf(app)}_${architecture}.deb`);
  await withScratchBeside(file, async (scratch) => {
    const tree = join(scratch, 'tree');
    const place = (path: string): string => {
      mkdirSync(dirname(join(tree, path)), { recursive: true });
      return join(tree, path);
    };
    cpSync(app.folder, place('opt/dbedit'), { recursive: true });
    for (const [path, source] of Object.entries(DESKTOP_FILES)) cpSync(inRoot(source), place(path));
    // `dbedit` is left to the command, which npm installs.
    symlinkSync('/opt/dbedit/dbedit', place('usr/bin/dbedit-desktop'));
    const control = {
      Package: 'dbedit',
      Version: versionOf(app),
      Architecture: architecture,
      Maintainer: manifest.author,
      Section: 'database',
      Priority: 'optional',
      Depends: DEPENDS.join(', '),
      Description: manifest.description,
    };
    const lines = Object.entries(control).map(([field, value]) => `${field}: ${value}\n`);
    writeFileSync(place('DEBIAN/control'), lines.join(''));
    await run(['chmod', '-R', 'u=rwX,go=rX', tree]);
    // Chromium's sandbox needs it where users may not make namespaces.
    chmodSync(join(tree, 'opt/dbedit/chrome-sandbox'), 0o4755);
    await run(
      ['dpkg-deb', '--root-owner-group', `-Z${compression}`, '-z6', '--build', tree, join(scratch, 'deb')],
      toStderr,
    );
    renameSync(join(scratch, 'deb'), file);
  });
  return file;
}

export async function packTar(app: PackedApp): Promise<string> {
  const name = `dbedit-${versionOf(app)}-linux-${process.arch}`;
  const file = inRoot('release', `${name}.tar.gz`);
  const neutral = ['--owner=0', '--group=0', '--mode=u=rwX,go=rX', `--transform=s|^${basename(app.folder)}|${name}|`];
  await run(['tar', '-czf', file, ...neutral, '-C', dirname(app.folder), basename(app.folder)], toStderr);
  return file;
}
