import type { Command } from 'commander';
import type { Installation } from '../../main/installation.ts';

export function addImportCommand(_program: Command, _installation: Installation): void {}
