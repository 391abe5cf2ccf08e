import type { Command } from 'commander';
import type { Installation } from '../../main/installation.ts';

export function addWatchCommand(_program: Command, _installation: Installation): void {}
