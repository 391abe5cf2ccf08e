import { desktop } from '../host/api.ts';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { notify, report } from '../ui/notices.tsx';
import { openAddress } from './open.ts';

const MOST_DROPPED = 20;

async function openDropped(files: File[]): Promise<void> {
  if (!desktop) return notify('A browser does not tell where a dropped file is. Use File › Open Data File… instead.');
  if (files.length > MOST_DROPPED) return notify(`Drop at most ${MOST_DROPPED} files at a time.`);
  for (const file of files) {
    const path = desktop.pathOf(file);
    if (path === '') notify(`${file.name} is not a file on this computer. Save it first.`);
    else await openAddress(path).catch(report);
  }
}

/** Opens files that are dropped anywhere on the window, unless something in it has taken them. */
export function acceptDrops(): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  const show = (isOver: boolean): void => void document.body.toggleAttribute('data-dropping', isOver);
  addEventListener('dragover', (event) => {
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    if (event.dataTransfer) event.dataTransfer.dropEffect = isDialogOpen() ? 'none' : 'copy';
    show(!isDialogOpen());
  });
  addEventListener('dragleave', (event) => event.relatedTarget === null && show(false));
  addEventListener('drop', (event) => {
    show(false);
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    if (!isDialogOpen()) void openDropped([...(event.dataTransfer?.files ?? [])]);
  });
}
