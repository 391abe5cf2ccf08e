import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Failure } from './failure.ts';
import { findProgram, isRoot, requireProgram } from './programs.ts';
import { run, toStderr } from './run.ts';

/** A Debian package, and how to tell that its job is done, perhaps by something that apt did not install. */
export interface Need {
  readonly debianPackage: string;
  met(): boolean;
}

export function program(name: string, debianPackage: string = name): Need {
  return { debianPackage, met: () => findProgram(name) !== undefined };
}

export function library(file: string, debianPackage: string): Need {
  return {
    debianPackage,
    met: () =>
      process.platform !== 'linux' ||
      execFileSync(requireProgram('ldconfig'), ['-p'], { encoding: 'utf8' }).includes(`${file} `),
  };
}

/** Installs what is missing as root on Debian. Anywhere else, fails with the command to run. */
export async function satisfy(needs: Need[]): Promise<void> {
  const missing = [...new Set(needs.filter((need) => !need.met()).map((need) => need.debianPackage))];
  if (missing.length === 0) return;
  const install = ['apt-get', 'install', '-y', '--no-install-recommends', ...missing] as const;
  if (!isRoot() || !existsSync('/etc/debian_version')) {
    const command = `sudo apt-get update && sudo ${install.join(' ')}`;
    throw new Failure(`Some system packages are missing. On Debian, this installs them:\n\n  ${command}\n`);
  }
  console.error(`Installing Debian packages: ${missing.join(', ')}…`);
  const options = { ...toStderr, env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  await run(['apt-get', 'update'], options);
  await run(install, options);
}
