// npm runs this before it packs the project or installs it from a git URL, which both need dist/.
// It also runs it after a plain install in a checkout, where the other scripts build for themselves.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const { npm_command: command, npm_config_global: global, npm_config_local_prefix: project } = process.env;
const isOwnInstall =
  ['ci', 'install'].includes(command ?? '') && global !== 'true' && resolve(project ?? '') === resolve(root);

// Without the flag, npm links its temporary clone into place while it also unpacks the dependencies there.
const isLinkedClone =
  global === 'true' && /git-clone\w+$/.test(resolve(root)) && process.env.npm_config_install_links !== 'true';

if (isLinkedClone) {
  console.error('To install dbedit from a git URL, add --install-links to the command.');
  process.exitCode = 1;
} else if (!isOwnInstall) {
  const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
  const built = spawnSync(process.execPath, ['scripts/bootstrap/main.js', 'build'], {
    cwd: root,
    env,
    stdio: 'inherit',
  });
  process.exitCode = built.status ?? 1;
}
