import { type Need, program } from './debian.ts';
import { type Command, run } from './run.ts';

export const XVFB_OPTIONS: string[] = ['--auto-servernum', '--server-args=-screen 0 1440x900x24'];

function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** CI gets a virtual screen even where it has a real one, so that its size is known. */
function wantsVirtualDisplay(): boolean {
  return process.platform === 'linux' && (!hasDisplay() || Boolean(process.env.CI));
}

export function displayNeeds(): Need[] {
  return wantsVirtualDisplay() ? [program('xvfb-run', 'xvfb'), program('xauth')] : [];
}

export function runWithDisplay(command: Command, env: NodeJS.ProcessEnv): Promise<void> {
  if (!wantsVirtualDisplay()) return run(command, { env });
  return run(['xvfb-run', ...XVFB_OPTIONS, ...command], {
    env: { DBEDIT_TEST_SCREENS: '2', ...env, WAYLAND_DISPLAY: undefined, XDG_SESSION_TYPE: 'x11' },
    // xvfb-run is a shell script that passes no signal on.
    detached: true,
  });
}
